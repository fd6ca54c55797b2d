basport translate --to tinybasic samples/piclogo/thermostat.logo
basport translate --to tinybasic samples/piclogo/reaction-timer.logo
