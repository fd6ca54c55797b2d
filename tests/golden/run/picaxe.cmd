basport run --for 12s --timeline samples/picaxe/traffic-light.bas
basport run --for 6s samples/picaxe/thermostat.bas
