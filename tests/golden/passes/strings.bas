10 rem strings and arrays
20 dim name$[8], squares[4] as byte, i as byte
30 let name$ = "lamp"
40 for i = 0 to 3
50   let squares[i] = i*i
60 next
70 print name$, squares[3]
