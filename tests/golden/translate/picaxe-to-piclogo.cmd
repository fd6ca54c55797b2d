basport translate --to piclogo samples/picaxe/thermostat.bas
basport translate --to piclogo samples/picaxe/reaction-timer.bas
