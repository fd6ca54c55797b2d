basport translate --to piclogo samples/tinybasic/thermostat.bas
basport translate --to piclogo samples/tinybasic/reaction-timer.bas
