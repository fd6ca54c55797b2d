10 rem A pedestrian crossing. Cars have green until someone asks.
20 dim red as pin an0 for digital output
30 dim amber as pin an1 for digital output
40 dim green as pin an4 for digital output
50 dim walk as pin an6 for digital output
60 dim request as pin irq7* for digital input
70 dim blink as byte
80 while 1 do
90   let green = 1
100   sleep 3 s  // the shortest green
110   while !request do
120     sleep 20 ms
130   endwhile
140   let green = 0, amber = 1
150   sleep 2 s
160   let amber = 0, red = 1
170   gosub cross
180   let amber = 1
190   sleep 1 s
200   let red = 0, amber = 0
210 endwhile
220 sub cross
230   print "walk"
240   let walk = 1
250   sleep 4 s
260   for blink = 1 to 5  // warn that time is nearly up
270     let walk = !walk
280     sleep 400 ms
290   next
300   print "wait"
310 endsub
