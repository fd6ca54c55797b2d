basport translate --to picaxe samples/piclogo/thermostat.logo
basport translate --to picaxe samples/piclogo/reaction-timer.logo
