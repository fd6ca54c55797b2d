"""Seeded random Tiny BASIC programs that print and terminate.

Every jump leads forward unless it spends from the counter Z, which nothing else writes. A portable
program keeps its subroutines apart, its indexes inside the array and its divisors off zero. Any
other also meets the firmware's traps: jumps to their own line, dropped statements, unread text, a
full stack, changes of file and run-time errors.
"""

import random
import re
import sys

LINE_BYTES = 32
KEYWORD = re.compile(
    "(PRINT|IF|THEN|GOTO|GOSUB|RETURN|END|LET|FILE|CURSOR|PUTCH|GETCH|INPUT|INKEY|TIME|DELAY|BEEP"
    "|AINP|DINP|DOUT) ?"
)
VARIABLES = "ABCDEF"
RELATIONS = ["=", "<", ">", "<=", ">=", "<>", "><", "&"]
FUEL = 12


def stored_bytes(text: str) -> int:
    """The size of a line in the EEPROM, where a keyword and its space are one byte."""
    return len(KEYWORD.sub("k", text))


class Generator:
    def __init__(self, seed: int, portable: bool) -> None:
        self.random = random.Random(seed)
        self.portable = portable
        self.files = 1 if portable or self.chance(0.7) else self.random.randint(2, 3)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def trap(self, probability: float) -> bool:
        return not self.portable and self.chance(probability)

    def number(self) -> str:
        if self.chance(0.1):
            return f"b{self.random.randint(1, 31):b}"
        return str(self.random.randint(1, self.random.choice([9, 9, 9, 99, 999, 99999])))

    def storage(self) -> str:
        if self.chance(0.8):
            return self.random.choice(VARIABLES)
        if self.trap(0.03):
            return "@" + self.random.choice(VARIABLES)
        return self.random.choice(["@I", f"@{self.random.randint(0, 7)}"])

    def factor(self) -> str:
        return self.storage() if self.chance(0.6) else self.number()

    def expression(self) -> str:
        text = ("-" if self.chance(0.1) else "") + self.factor()
        for _ in range(self.random.choice([0, 0, 1, 1, 2, 3])):
            operator = self.random.choice("++--*/")
            safe = operator == "/" and not self.trap(0.1)
            text += operator + (self.number() if safe else self.factor())
        return text

    def screen_action(self) -> str:
        cell, letter = self.random.randint(0, 335), self.random.randint(65, 90)
        return self.random.choice([
            f"CURSOR {self.expression()}",
            f"PUTCH {self.random.choice('.<>^v')}{letter}",
            f"PUTCH p{letter},{cell}",
            f"GETCH p{cell},{self.storage()}",
            f"GETCH {self.storage()}",
        ])  # fmt: skip

    def action(self) -> str:
        if self.trap(0.1):
            return self.screen_action()
        if self.files > 1 and self.chance(0.1):
            file = self.random.randrange(self.files)
            return f"FILE {file}" if self.chance(0.8) else "FILE I/4"
        if self.trap(0.02):
            return self.random.choice(["PRINT (3)", "PRINT @100", "LET @0=1,-2", 'PRINT "a\\qb"'])
        roll = self.random.random()
        if roll < 0.4:
            return f"LET {self.storage()}={self.expression()}"
        if roll < 0.5:
            return f"LET I={self.random.randint(0, 7)}"
        if roll < 0.55:
            return f"LET @{self.random.randint(0, 5)}={self.expression()},{self.number()}"
        if roll < 0.62:
            return f"PUTCH {self.random.randint(65, 90)}"
        return f"PRINT {self.expression()}," + self.random.choice(['" "', '"\\n"'])

    def condition(self) -> str:
        return f"IF {self.expression()}{self.random.choice(RELATIONS)}{self.factor()} THEN "

    def jump(self, line: int, region: range, callees: list[int]) -> str:
        """A statement that leaves `line` for one in its region or for a subroutine."""
        if self.trap(0.3):
            target = self.random.randint(line, line + 8)
            return self.random.choice([f"GOTO {target}", f"GOSUB {target}", "RETURN"])
        if callees and self.chance(0.4):
            return f"GOSUB {self.random.choice(callees)}"
        if line + 8 < region.stop and self.chance(0.3):
            return f"GOTO {line + 1}+I"
        return f"GOTO {self.random.randint(line + 1, min(line + 5, region.stop))}"

    def space_out(self, text: str) -> str:
        """Adds and removes spaces where the firmware does not mind."""
        text = re.sub(r" (?=THEN)|(?<=;) ", lambda _: " " * self.chance(0.5), text)
        return re.sub(
            r"(?<!PUTCH )[-+*/=<>&,;]",
            lambda sign: " " * self.chance(0.4) + sign[0] + " " * self.chance(0.4),
            text,
        )

    def line(self, line: int, region: range, callees: list[int]) -> str:
        if line > region.start and self.chance(0.12):
            keyword = "GOSUB" if self.trap(0.3) else "GOTO"
            target = self.random.randint(max(region.start, line - 6), line - 1)
            return f"IF Z<{FUEL} THEN LET Z=Z+1; {keyword} {target}"
        statements = [self.action() for _ in range(self.random.choice([1, 1, 2, 3]))]
        if self.chance(0.25):
            statements[-1] = self.jump(line, region, callees)
        if self.trap(0.15):
            statements.append(self.action())
        text = "; ".join(self.condition() * self.chance(0.3) + item for item in statements)
        text = self.space_out(text) if self.chance(0.3) else text
        return text if stored_bytes(text) <= LINE_BYTES else self.line(line, region, callees)

    def file(self) -> list[str]:
        regions = [range(3, self.random.randint(8, 24))]
        for start in range(40, 40 + 12 * self.random.randint(0, 3), 12):
            regions.append(range(start, start + self.random.randint(1, 6)))
        lines = [f"1 LET A={self.number()}; LET B={self.number()}", f"2 LET C={self.number()}"]
        for index, region in enumerate(regions):
            callees = [later.start for later in regions[index + 1 :]]
            used = [number for number in region if self.chance(0.9)]
            lines += [f"{number} {self.line(number, region, callees)}" for number in used]
            closing = "RETURN" if index else 'PRINT A," ",B," ",C,"\\n"; END'
            lines.append(f"{region.stop} {closing}")
        return lines


def generate(seed: int, portable: bool = False) -> str:
    generator = Generator(seed, portable)
    lines = generator.file()
    for file in range(1, generator.files):
        lines += [f"FILE {file}", *generator.file()]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(generate(int(sys.argv[1]), "--portable" in sys.argv), end="")
