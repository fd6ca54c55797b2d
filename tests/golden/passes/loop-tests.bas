10 dim passes
20 do
30   passes = passes+1
40   if passes==3 then
50     continue
60   endif
70   print passes
80 until getchar==65
90 while getchar!=66 do
100   print 1
110 endwhile
