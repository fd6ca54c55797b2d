basport translate --to stickos pins.bas
basport translate --to tinybasic pins.bas
