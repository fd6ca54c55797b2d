basport translate --to piclogo picaxe.bas > piclogo.logo
basport translate --to tinybasic picaxe.bas > tinybasic.bas
