"""Random PICAXE-14M2 programs that loop for ever and answer buttons, a knob and the console."""

import random

LAMPS = ["B.1", "B.2", "B.5"]
BUTTONS = ["pinC.3", "pinC.1"]


def _action(chance):
    lamp, length = chance.choice(LAMPS), chance.choice([20, 100, 250, 1000, 5000])
    return chance.choice(
        [
            [f"high {lamp}", f"pause {length}", f"low {lamp}"],
            [f"toggle {lamp}"],
            [f"for b7 = 1 to {chance.randint(2, 5)}", f"toggle {lamp}", f"pause {length}", "next"],
            ['sertxd ("n=", #b1, cr, lf)'],
            [f"w2 = b0 * {chance.randint(2, 9)} + b1", "sertxd (#w2, cr, lf)"],
            ["w2 = b0 * 4", f"high {lamp}", "pause w2", f"low {lamp}"],
        ]
    )


def _when(condition, body):
    return [f"if {condition} then", *body, "endif"]


def _rule(chance, peripherals):
    button, low = chance.choice(BUTTONS), chance.randrange(20, 200)
    first, second = _action(chance), _action(chance)
    release = ["do", "pause 20", f"loop until {button} = 0"]
    count_up = ["inc b1", *_when(f"b1 >= {chance.randint(2, 9)}", ["b1 = 0", *first])]
    rules = [
        _when(f"{button} = 1", [*release, *count_up]),
        _when(f"{BUTTONS[0]} = 1 and {BUTTONS[1]} = 0", first),
        [
            "readadc C.4, b0",
            *_when(f"b0 < {low}", [*first, f"elseif b0 > {low + 30} then", *second]),
        ],
        ["readadc C.4, b0", *_when(f"b0 > {low} and {button} = 1", first)],
        ["serrxd b2", *_when(f'b2 = "{chance.choice("aLs+")}"', [*first, "else", *second])],
        ["serrxd #b2", *_when(f"b2 > {low}", ["b1 = b2 / 3", *first])],
    ]
    if peripherals:
        rules += [
            ["readadc C.4, b0", "pwmout C.2, 63, b0"],
            _when(f"{button} = 1", [f"sound C.0, ({chance.randrange(40, 120)}, 20)"]),
            ["hi2csetup i2cmaster, $D0, i2cslow, i2cbyte", "hi2cin 2, (b3)", "hi2cout 7, (b3, b1)"],
            _when(f"{button} = 0", ['serout B.0, T2400, ("v", #b0, 13)']),
        ]
    return chance.choice(rules)


def generate(seed, peripherals=False):
    """Without `peripherals` it needs only what every target has."""
    chance = random.Random(seed)
    body = [line for _ in range(chance.randint(2, 3)) for line in _rule(chance, peripherals)]
    pause = f"pause {chance.choice([10, 50, 200])}"
    return "\n".join(["#picaxe 14m2", "do", *body, pause, "loop", ""])
