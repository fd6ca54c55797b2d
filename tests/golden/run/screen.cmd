basport run --for 5s --screen samples/tinybasic/thermostat.bas
