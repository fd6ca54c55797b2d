basport dump samples/piclogo/thermostat.logo
