basport translate --to piclogo samples/stickos/thermostat.bas
basport translate --to piclogo samples/stickos/reaction-timer.bas
