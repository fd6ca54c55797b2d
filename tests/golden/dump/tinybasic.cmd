basport dump samples/tinybasic/thermostat.bas
