; Flashes a lamp three times for each press of the bell, and says so
; on the terminal.
#picaxe 08m2
symbol lamp = C.2
symbol bell = pinC.3
symbol FLASH_TIME = 250 ; ms
symbol flash = b0

do
    if bell = 1 then
        sertxd("Someone is at the front door", cr, lf)
        gosub announce
    endif
    pause 100
loop

; For those who cannot hear it.
announce:
    for flash = 1 to 3
        high lamp
        pause FLASH_TIME
        low lamp ; the gap is longer
        pause 500
    next
    return
