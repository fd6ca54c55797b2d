basport dump samples/stickos/thermostat.bas
