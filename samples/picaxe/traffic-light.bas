; A pedestrian crossing. Cars have green until someone asks.
#picaxe 14m2

symbol red = B.1
symbol amber = B.2
symbol green = B.3
symbol walk = B.4
symbol request = pinC.3
symbol blink = b0

do
    high green
    pause 3000 ; the shortest green
    do while request = 0
        pause 20
    loop
    low green
    high amber
    pause 2000
    low amber
    high red
    gosub cross
    high amber
    pause 1000
    low red, amber
loop

cross:
    sertxd ("walk", cr, lf)
    high walk
    pause 4000
    for blink = 1 to 5 ; warn that time is nearly up
        toggle walk
        pause 400
    next blink
    sertxd ("wait", cr, lf)
    return
