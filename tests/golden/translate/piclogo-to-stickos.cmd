basport translate --to stickos samples/piclogo/thermostat.logo
basport translate --to stickos samples/piclogo/reaction-timer.logo
