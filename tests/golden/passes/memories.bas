; Overlapping variables, memories, a table and a division that may be by zero.
#picaxe 08m2
eeprom 0, (3, 5, 8)
for b4 = 0 to 2
    read b4, b0
    b1 = b0 ^ 6
    b5 = b4 + 40
    poke b5, b1
    lookup b4, (10, 20, 40), b6
    b7 = b6 / b4
    sertxd (#w0, " ", #bit1, " ", #b7, cr, lf)
next b4
peek 41, b7
sertxd (#b7)
