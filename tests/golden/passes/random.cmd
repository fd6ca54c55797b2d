basport translate --to picaxe random.bas
basport translate --to tinybasic random.bas
basport translate --to piclogo random.bas
