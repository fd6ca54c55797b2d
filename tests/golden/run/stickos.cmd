basport run --for 12s --timeline samples/stickos/traffic-light.bas
basport run --for 6s samples/stickos/thermostat.bas
