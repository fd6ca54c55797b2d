basport translate --to stickos samples/course/1-light.md
basport translate --to picaxe-20x2 -o ported samples/course
