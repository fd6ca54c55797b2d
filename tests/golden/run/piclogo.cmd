basport run --for 12s --timeline samples/piclogo/traffic-light.logo
basport run --for 6s samples/piclogo/thermostat.logo
