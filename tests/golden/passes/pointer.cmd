basport translate --to stickos pointer.bas
