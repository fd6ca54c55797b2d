#picaxe 08m2
high B.7
if b0 = then
goto nowhere
