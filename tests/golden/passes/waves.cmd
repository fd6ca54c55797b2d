basport translate --to stickos waves.bas
basport translate --to piclogo waves.bas
