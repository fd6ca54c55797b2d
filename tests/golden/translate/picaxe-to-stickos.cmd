basport translate --to stickos samples/picaxe/thermostat.bas
basport translate --to stickos samples/picaxe/reaction-timer.bas
