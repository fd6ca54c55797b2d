basport translate --to stickos memories.bas
basport translate --to tinybasic memories.bas
