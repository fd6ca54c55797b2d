basport dump samples/picaxe/thermostat.bas
