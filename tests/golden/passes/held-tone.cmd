basport translate --to picaxe held-tone.bas
basport translate --to piclogo held-tone.bas
