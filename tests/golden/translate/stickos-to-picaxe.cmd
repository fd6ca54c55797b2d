basport translate --to picaxe samples/stickos/thermostat.bas
basport translate --to picaxe samples/stickos/reaction-timer.bas
