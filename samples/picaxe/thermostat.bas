; Holds a room near 21 degrees. The sensor gives 10 mV a
; degree, and 500 mV at zero. The supply is 5 V.
#picaxe 08m2

symbol sensor = C.4
symbol heater = C.2
symbol heating = bit0
symbol degrees = b1
symbol reading = w1
symbol tenths = w2 ; of a degree

main:
    readadc10 sensor, reading
    tenths = reading * 44 / 9 min 500 - 500 ; a step is 44/9 mV
    if tenths < 205 then
        high heater
        heating = 1
    elseif tenths > 215 then ; the gap stops relay chatter
        low heater
        heating = 0
    endif
    gosub report
    pause 2000
    goto main

report:
    degrees = tenths / 10 max 99
    sertxd (#degrees, " C")
    if heating = 1 then
        sertxd (", heating")
    endif
    sertxd (cr, lf)
    return
