10 rem 32-bit arithmetic and a scaled threshold
20 dim level as pin an0 for analog input
30 dim total, i
40 for i = 1 to 3
50   let total = total+50000
60   if level>1650 then
70     print total
80   endif
90 next
