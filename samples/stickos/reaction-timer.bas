10 rem Press the key as soon as the lamp lights. Best of three.
20 dim lamp as pin dtin0 for digital output
30 dim key as pin irq7* for digital input
40 dim round as byte, taken as short, best as short
50 let best = 2000
60 for round = 1 to 3
70   print "round", round
80   sleep 700*round+800 ms
90   if key then
100     print "too early"
110   else
120     gosub measure taken
130     print taken, "ms"
140     if taken<best then
150       let best = taken
160     endif
170   endif
180 next
190 print "best", best, "ms"
200 end
210 sub measure elapsed  // gives up after two seconds
220   let elapsed = 0, lamp = 1
230   while !key&&elapsed<2000 do
240     sleep 10 ms
250     let elapsed = elapsed+10
260   endwhile
270   let lamp = 0
280 endsub
