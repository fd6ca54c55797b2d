#picaxe 08m2
setint %00001000, %00001000
main:
  toggle C.1
  pause 500
  goto main

interrupt:
  inc b0
  sertxd ("pressed ", #b0, cr, lf)
  do
    pause 10
  loop while pinC.3 = 1
  setint %00001000, %00001000
  return
