basport translate --to stickos escapes.bas
basport translate --to piclogo escapes.bas
