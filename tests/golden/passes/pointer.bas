; A computed address that reaches named variables.
#picaxe 08m2
for b4 = 0 to 1
    poke b4, 7
next b4
sertxd (#b0, #b1)
