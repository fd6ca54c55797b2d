basport translate --to stickos --dump-after resolve-clocks waves.bas
basport translate --to stickos --dump-after pins waves.bas
basport translate --to stickos --dump-after no-such-pass waves.bas
basport translate --to picaxe-20x2 --dump-after pins waves.bas
