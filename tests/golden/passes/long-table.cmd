basport translate --to tinybasic long-table.bas
