basport translate --to stickos leds.bas
