#picaxe 08m2
start0:
  high C.1
  pause 300
  low C.1
  pause 300
  goto start0

start1:
  pause 50
  do
    gosub blink
  loop

blink:
  toggle C.2
  pause 200
  return
