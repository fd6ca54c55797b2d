; Press the key as soon as the lamp lights. Best of three.
#picaxe 08m2

symbol LIMIT = 2000 ; milliseconds
symbol lamp = C.2
symbol key = pinC.3
symbol round = b0
symbol delay = w1
symbol taken = w2
symbol best = w3

best = LIMIT
for round = 1 to 3
    sertxd ("round ", #round, cr, lf)
    delay = round * 700 + 800
    pause delay
    if key = 1 then
        sertxd ("too early", cr, lf)
    else
        gosub measure
        sertxd (#taken, " ms", cr, lf)
        best = best max taken
    endif
next round
sertxd ("best ", #best, " ms", cr, lf)
end

; Counts until the key is down, but no further than the limit.
measure:
    taken = 0
    high lamp
    do while key = 0 and taken < LIMIT
        pause 10
        taken = taken + 10
    loop
    low lamp
    return
