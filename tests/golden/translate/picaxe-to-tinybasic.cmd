basport translate --to tinybasic samples/picaxe/thermostat.bas
basport translate --to tinybasic samples/picaxe/reaction-timer.bas
