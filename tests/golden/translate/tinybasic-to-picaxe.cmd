basport translate --to picaxe samples/tinybasic/thermostat.bas
basport translate --to picaxe samples/tinybasic/reaction-timer.bas
