; Functions, a wide product and an index that wraps.
#picaxe 20x2
for b0 = 1 to 3
    w1 = b0 * 900
    w2 = sqr w1
    w3 = w1 ** 5000
    b8 = b0 + 126
    put b8, b0
    sertxd (#w2, " ", #w3, cr, lf)
next b0
get 127, b1
sertxd (#b1)
