; An i2c bus, serial input and a restart.
#picaxe 20m2
hi2csetup i2cmaster, %10100000, i2cslow, i2cbyte
hi2cout 0, (7)
pause 20
hi2cin 0, (b0)
serin C.1, T2400_4, ("A"), #b1
sertxd (#b0, " ", #b1)
reset
