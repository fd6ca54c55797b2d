basport translate --to stickos serial-pins.bas
basport translate --to piclogo serial-pins.bas
