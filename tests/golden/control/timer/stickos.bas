10 dim count as byte
20 configure timer 0 for 200 ms
30 on timer 0 do gosub tick
40 on count>2 do print "three"
50 sleep 1100 ms
60 end
70 sub tick
80   let count = count+1
90   print count
100 endsub
