 10 rem Two buttons choose a pattern

 20 rem Ported from PICAXE-08M2 to StickOS on the MCF52259 by basport
 30 rem Wiring:
 40 rem an0 LED, output (was C.1)
 50 rem an1 input (was C.3)
 60 rem an4 input (was C.4)

 70 dim LED as pin an0 for digital output
 80 dim pinC3 as pin an1 for digital input
 90 dim pinC4 as pin an4 for digital input
100 dim b0 as byte

110 rem main:
120 while 1 do
130   if pinC3==1 then  // the red button
140     rem three short flashes
150     rem flash:
160     for b0 = 1 to 3
170       let LED = 1
180       sleep 100 ms
190       let LED = 0
200       sleep 100 ms
210     next
220   elseif pinC4==1 then
230     rem glow:
240     let LED = 1
250     sleep 2000 ms
260     let LED = 0
270   else
280     sleep 20 ms
290   endif
300 endwhile
