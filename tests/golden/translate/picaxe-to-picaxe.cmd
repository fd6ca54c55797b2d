basport translate --to picaxe-18m2 old-part.bas
basport translate --to picaxe-20x2 old-part.bas
basport translate --to picaxe-08m2 samples/picaxe/traffic-light.bas
basport translate --to picaxe-28x2 --pin C.2=B.0 samples/picaxe/thermostat.bas
