basport translate --to stickos terminal.bas
basport translate --to picaxe terminal.bas
