#picaxe 08m2
for b0 = 10 to 0 step -5
  sertxd (#b0, " ")
next
for b0 = 1 to 3
  sertxd ("*")
next
sertxd (#b0, " ")  ; one past the end
readadc C.4, b1
for b2 = 1 to b1  ; runs once even for 0
  sertxd (".")
next
