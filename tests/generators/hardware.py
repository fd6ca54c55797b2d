"""Random programs that work pins and peripherals, and print what they read."""

import random


def _picaxe_statement(chance, pins):
    pin, other = chance.choice(pins), chance.choice(pins)
    level, length = chance.randrange(2), chance.choice([2, 10, 50, 300])
    return chance.choice(
        [
            f"high {pin}",
            f"low {pin}",
            f"toggle {pin}",
            f"input {pin}",
            f"output {pin}",
            f"reverse {pin}",
            f"outpin{pin} = {level}",
            f"outpin{pin} = pin{other}",
            f"dir{pin} = b1",
            f"outpinsB = b1 & {chance.randrange(16) * 2}",
            f"dirsB = {chance.randrange(16) * 2}",
            f"sertxd(#pin{pin})",
            f"bit0 = outpin{pin} : bit1 = dir{other} : sertxd(#b0)",
            f"if pin{pin} = {level} then : high {other} : endif",
            f"b2 = b1 & 1 + {pins[0]} : {chance.choice(['high', 'low', 'toggle'])} b2",
            f"pulsout {pin}, {length * 400}" if length < 100 else "b1 = b1 * 5 + 1",
            f"pause {length * 4}",
            "w2 = b1 * 4 : pause w2",
            f"setfreq m{chance.choice([4, 8, 16])}",
            "readadc C.4, b3 : sertxd(#b3)",
        ]
    )


def _picaxe_peripheral(chance):
    return chance.choice(
        [
            f"pwmout C.2, {chance.choice([49, 99])}, {chance.randrange(200)}",
            "pwmout C.2, 99, b1",
            "pwmout C.2, off",
            "low C.2",
            f"sound C.0, ({chance.randrange(128)}, 20)",
            "sound C.0, (b1, 10)",
            'serout C.1, T2400, ("n=", #b1, 13)',
            "nap 2",
        ]
    )


def picaxe(seed, peripherals=False):
    """For the PICAXE-14M2. Without `peripherals` it needs only what every target has."""
    chance = random.Random(seed)
    pins = ["B.1", "B.2", "B.3"]
    lines = [_picaxe_statement(chance, pins) for _ in range(chance.randint(4, 12))]
    if peripherals:
        lines = [line for line in lines if "setfreq" not in line]
        lines += [_picaxe_peripheral(chance) for _ in range(4)]
        chance.shuffle(lines)
    cut = chance.randrange(len(lines))
    body = lines[:cut] + ["for b6 = 1 to 3", "b1 = b1 + 37"] + lines[cut:] + ["pause 40", "next"]
    return "#picaxe 14m2\n" + "\n".join(body) + "\n"


def stickos(seed):
    chance = random.Random(seed)
    head = [
        f"dim led as pin an0 for digital output{chance.choice(['', ' inverted'])}",
        f"dim key as pin an1 for digital input{chance.choice(['', ' inverted'])}",
        "dim bus as pin an4 for digital output open_drain",
        "dim knob as pin an6 for analog input",
        "dim n, pass",
        "for pass = 1 to 3",
        "let n = n + 37",
    ]
    choices = [
        "let led = !led",
        "let led = key",
        "let led = n & 2",
        "let bus = n & 1",
        "let bus = key",
        "print led, key",
        "print knob",
        "sleep n ms",
        f"sleep {chance.choice([1, 70, 400])} s",
        "sleep n * 1000 us",
    ]
    lines = head + chance.choices(choices, k=8) + ["sleep 20 ms", "next"]
    return "".join(f"{10 * (index + 1)} {line}\n" for index, line in enumerate(lines))


def tinybasic(seed):
    """Draws on the screen, reads it back, and works pins by number."""
    chance = random.Random(seed)

    def statement():
        pin = chance.choice(["2", "3", "P"])
        return chance.choice(
            [
                f"DOUT {chance.randrange(2)},{pin}",
                f"DINP A,{pin}; PRINT A",
                "AINP A; PRINT A",
                "DELAY N",
                f"CURSOR {chance.randrange(336)}",
                f"PUTCH {chance.choice('.<>^v')} {chance.randrange(33, 127)}",
                f"PUTCH p {chance.randrange(33, 127)},N",
                f"PUTCH {chance.choice([9, 10, 12, 65])}",
                "GETCH A; PRINT A",
                "GETCH p N,A; PRINT A",
                'PRINT "turn ",N',
            ]
        )

    lines = ["LET N=N+37; LET P=N/37+1"] + [statement() for _ in range(8)]
    lines += ["DELAY 20", "IF N<100 THEN GOTO 1"]
    return "".join(f"{index + 1} {line}\n" for index, line in enumerate(lines))
