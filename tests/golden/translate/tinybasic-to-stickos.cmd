basport translate --to stickos samples/tinybasic/thermostat.bas
basport translate --to stickos samples/tinybasic/reaction-timer.bas
