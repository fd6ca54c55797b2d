#picaxe 18x
symbol lamp = 1
setfreq m8
main:
    if pin2 = 1 then flash
    readadc 0, b1
    let pins = b1
    goto main
flash:
    high lamp ; keeps its comment
    pause 500
    pulsout 2, 150
    serout 0, N2400, (#b1)
    low lamp
    goto main
