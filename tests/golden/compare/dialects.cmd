basport compare --to stickos --pin C.2=dtin0 --pin C.4=an0 samples/picaxe/thermostat.bas samples/stickos/thermostat.bas
