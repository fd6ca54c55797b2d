basport translate --to stickos-pic32 samples/stickos/thermostat.bas
