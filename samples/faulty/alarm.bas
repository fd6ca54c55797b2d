; A door alarm with three faults that the vendor's compiler lets through.
#picaxe 08m2

symbol door = pinC.3
symbol siren = C.2
symbol openings = w0
symbol beeps = b1

setfreq m8
main:
    if door = 1 then gosub alarm
    goto main

alarm:
    inc openings
    for beeps = 1 to 3
        sound siren, (100, 25)
    next beeps
    serout C.0, N2400_4, ("opened ", #openings, " times", cr, lf)
    goto main
