10 rem continue, a break from two loops, locals and brackets
20 dim i, j
30 for i = 1 to 4
40   if i==2 then
50     continue
60   endif
70   for j = 1 to 3
80     if (i+j)*(j+1)>20 then
90       break 2
100     endif
110     gosub show i
120   next
130 next
140 end
150 sub show n
160   dim sum
170   let sum = sum+n
180   print sum
190 endsub
