basport check --budgets samples/picaxe/thermostat.bas samples/stickos/thermostat.bas samples/tinybasic/thermostat.bas samples/piclogo/thermostat.logo
basport check --budgets --format json samples/picaxe/thermostat.bas
