basport translate --to stickos functions.bas
basport translate --to piclogo functions.bas
