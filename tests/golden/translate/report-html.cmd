basport translate --to stickos -o ported.bas --report report.html samples/picaxe/thermostat.bas
