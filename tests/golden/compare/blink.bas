#picaxe 08m2
do while pinC.3 = 0
    toggle C.1
    pause 100
loop
serout C.2, N2400_4, ("A")
sertxd ("done", cr, lf)
