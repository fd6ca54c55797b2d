basport translate --to stickos -o ported.bas --report report.json samples/picaxe/thermostat.bas
