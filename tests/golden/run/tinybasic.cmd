basport run --for 12s --timeline samples/tinybasic/traffic-light.bas
basport run --for 6s samples/tinybasic/thermostat.bas
