basport compare --format json blink.bas blink.bas
basport compare --format json blink.bas slow.bas
