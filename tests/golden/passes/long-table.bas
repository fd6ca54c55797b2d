; A table and a buffer that do not both fit in the target's array.
#picaxe 20m2
table 0, (3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8)
for b0 = 0 to 91
    b1 = b0 // 12
    readtable b1, b2
    b3 = b0 + 30
    poke b3, b2
next b0
peek b3, b2
sertxd (#b2)
