basport translate --to tinybasic samples/stickos/thermostat.bas
basport translate --to tinybasic samples/stickos/reaction-timer.bas
