10 dim a as byte, b as byte, total as short
20 let a = 1, b = 2
30 gosub swap a, b
40 gosub add total
50 gosub count 3
60 print a, b, total
70 end
80 sub swap x, y
90   dim t as byte
100   let t = x, x = y, y = t
110 endsub
120 rem reaches its argument by two names
130 sub add sum
140   let sum = sum+a
150   let total = total*2
160 endsub
170 sub count n
180   if n>0 then
190     gosub count n-1
200     print n
210   endif
220 endsub
