basport translate --to stickos jump-table.bas
basport translate --to tinybasic jump-table.bas
