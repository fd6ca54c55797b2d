"""Seeded random StickOS programs that are all calls and loops.

Arguments are variables, elements and expressions, often the same twice or one that the sub also
names itself. Subs recurse to a small depth, read the locals of their callers, and run `for` loops
whose counters and bounds change under them.
"""

import random
import sys

GLOBALS = ["g", "h", "k"]


class Generator:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.count = self.random.randint(1, 3)
        self.sub = -1
        self.places: list[str] = []

    def place(self) -> str:
        if self.random.random() < 0.2:
            return f"row[{self.random.choice(['0', '1', 'g&3', 'h&3'])}]"
        return self.random.choice(self.places)

    def value(self) -> str:
        return f"({self.place()}{self.random.choice('+^')}{self.random.randint(1, 60)})&63"

    def call(self) -> list[str]:
        arguments = ", ".join(
            self.place() if self.random.random() < 0.75 else self.value() for _ in range(2)
        )
        if self.sub >= 0 and (self.sub == self.count - 1 or self.random.random() < 0.4):
            first, _ = arguments.split(", ")
            callee = self.random.randint(0, self.sub)
            return ["if n>0 then", f"gosub s{callee} n-1, {first}, {self.value()}", "endif"]
        callee = self.random.randint(self.sub + 1, self.count - 1)
        return [f"gosub s{callee} {'n+0' if self.sub >= 0 else 1}, {arguments}"]

    def loop(self) -> list[str]:
        bounds = self.random.choice([
            "1 to 2", f"1 to {self.place()}&3", f"{self.place()}&3 to 1 step -1",
            f"0 to {self.place()}&7 step 3", f"2 to 3 step ({self.place()}&1)+1",
        ])  # fmt: skip
        leave = [f"if {self.place()}&1 then", self.random.choice(["break", "continue"]), "endif"]
        body = self.statement() + (leave if self.random.random() < 0.3 else [])
        return [f"for i = {bounds}", *body, "next", *["print i;"] * self.random.randint(0, 1)]

    def statement(self) -> list[str]:
        roll = self.random.random()
        if roll < 0.45:
            return [f"let {self.place()} = {self.value()}"]
        return self.call() if roll < 0.8 else [f'print {self.place()}, "";']

    def body(self) -> list[str]:
        lines = []
        for _ in range(self.random.randint(2, 4)):
            lines += self.loop() if self.random.random() < 0.25 else self.statement()
        return [*lines, f"print {', '.join(self.places)}"]

    def program(self) -> list[str]:
        self.places = [*GLOBALS, "t"]
        lines = ["dim g, h, k, t, i, row[4]", "let g = 1, h = 2, k = 3"]
        lines += [*self.call(), *self.body(), "print row", "end"]
        for self.sub in range(self.count):
            self.places = ["x", "y", "t", self.random.choice(GLOBALS)]
            lines += [f"sub s{self.sub} n, x, y", self.random.choice(["dim i", "dim i, t"])]
            lines += [*self.body(), "endsub"]
        return lines


def generate(seed: int, portable: bool = True) -> str:
    lines = Generator(seed).program()
    return "".join(f"{10 * number} {line}\n" for number, line in enumerate(lines, 1))


if __name__ == "__main__":
    print(generate(int(sys.argv[1])), end="")
