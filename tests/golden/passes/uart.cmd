basport translate --to picaxe uart.bas
