basport translate --to picaxe-20x2 --in-place --no-verify samples/picaxe/thermostat.bas
basport translate --to tinybasic --strict samples/picaxe/traffic-light.bas
basport translate --to picaxe --narrow samples/stickos/reaction-timer.bas
