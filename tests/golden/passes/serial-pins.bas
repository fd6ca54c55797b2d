; Serial output on two pins, at two rates.
#picaxe 08m2
serout C.1, T2400_4, ("A")
serout C.2, N4800_4, (#b0)
