basport translate --to picaxe recursion.logo
basport translate --to stickos recursion.logo
