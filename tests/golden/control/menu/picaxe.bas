#picaxe 08m2
; Two buttons choose a pattern
symbol LED = C.1

main:
  if pinC.3 = 1 then flash  ; the red button
  if pinC.4 = 1 then glow
  pause 20
  goto main

; three short flashes
flash:
  for b0 = 1 to 3
    high LED
    pause 100
    low LED
    pause 100
  next b0
  goto main

glow:
  high LED
  pause 2000
  low LED
  goto main
