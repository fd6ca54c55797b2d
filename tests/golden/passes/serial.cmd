basport translate --to stickos serial.bas
basport translate --to piclogo serial.bas
