#picaxe 08m2
; Subroutines that fall into each other, share a tail, and give up
main:
  inc b0
  gosub twice
  gosub odd_one
  gosub check
  sertxd ("ok ")
  if b0 < 30 then main
  end

twice:
  sertxd ("x")
once:
  sertxd ("y")
  goto show

odd_one:
  if bit0 = 0 then once
  sertxd ("z")
show:
  sertxd (#b0, " ")
  return

check:
  if b0 < 20 then main  ; never returns
  return
