10 rem a tone that sounds in the background
20 dim speaker as pin dtin0 for frequency output
30 let speaker = 440
40 sleep 300 ms
50 let speaker = 0
