10 rem Holds a room near 21 degrees. The sensor gives 10 mV a
20 rem degree, and 500 mV at zero.
30 dim sensor as pin an0 for analog input
40 dim heater as pin dtin0 for digital output
50 dim tenths  // of a degree
60 configure timer 0 for 5 s
70 on timer 0 do gosub report
80 while 1 do
90   let tenths = sensor-500
100   if tenths<205 then
110     let heater = 1
120   elseif tenths>215 then  // the gap stops relay chatter
130     let heater = 0
140   endif
150   sleep 450 ms
160 endwhile
170 sub report
180   if heater then
190     print tenths/10, "C, heating"
200   else
210     print tenths/10, "C"
220   endif
230 endsub
