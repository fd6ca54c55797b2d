"""Random PICAXE programs that end, print as they go, and fit the part that they name.

Left out is what no manual settles: division by zero, `and` beside `or` in one condition, and
storing more than 1 in a bit.
"""

from __future__ import annotations

import random
import sys
from dataclasses import dataclass

PARTS = ["08m2", "20m2", "20x2", "28x2"]
SYMBOLS = {"small": "b0", "other": "b1", "total": "w1", "big": "w2", "passes": "b6"}
OVERLAPS = ["b2", "b3", "b5", "w0"]  # the halves and the whole of the named variables
OPERATORS = ["+", "+", "-", "*", "**", "and", "or", "xor", "min", "max"]
RARE_OPERATORS = ["xnor", "andnot", "ornot", "&", "|", "^"]
X2_UNARY = ["inv", "sqr", "ncd", "nob"]
COMPARISONS = ["=", "<>", "<", "<=", ">", ">="]
WORDS = ["a", "ok", "pin", "x y", "=", "Basic"]
FIRST_COUNTER = 10
RAM = 80


@dataclass
class Scope:
    """What the statements of the main program or of one subroutine may use."""

    first_counter: int
    callees: list[str]
    in_subroutine: bool = False
    loops: int = 0
    may_exit: bool = False


class Writer:
    def __init__(self, seed: int, portable: bool) -> None:
        self.random = random.Random(seed)
        self.portable = portable
        self.part = self.random.choice(PARTS)
        self.lines: list[str] = []
        self.indent = 0
        self.budget = 0
        self.labels = 0

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def add(self, *lines: str) -> None:
        self.lines += [line if line.endswith(":") else "    " * self.indent + line for line in lines]

    def new_label(self, stem: str) -> str:
        self.labels += 1
        return f"{stem}{self.labels}"

    def constant(self) -> str:
        small = [0, 1, 2, 3, 7, 10, 100, 255, 256, 1000]
        value = self.random.choice(small if self.chance(0.85) else [32767, 32768, 40000, 65535])
        return self.random.choices([str(value), f"${value:X}", "LIMIT"], [8, 1, 1])[0]

    def variable(self) -> str:
        if self.chance(0.04 if self.portable else 0.2):
            return self.random.choice(OVERLAPS)
        return self.random.choice(["small", "other", "total", "big"])

    def value(self) -> str:
        if not self.portable and self.chance(0.05):
            return f"bit{self.random.randrange(16)}"
        return self.constant() if self.chance(0.4) else self.variable()

    def step(self) -> str:
        pick = self.random.random()
        if pick < 0.2:
            return f"{self.random.choice(['/', '//'])} {self.random.choice([2, 3, 10, 256, 1000])}"
        if pick < 0.3 and self.part.endswith("x2"):
            return f"{self.random.choice(['<<', '>>', 'dig'])} {self.random.randint(0, 4)}"
        rare = RARE_OPERATORS + (["nand", "nor"] if self.part.endswith("x2") else [])
        operators = rare if pick > 0.9 else OPERATORS
        return f"{self.random.choice(operators)} {self.value()}"

    def expression(self) -> str:
        unary = ["not", "-"] + (X2_UNARY if self.part.endswith("x2") and not self.portable else [])
        first = [self.random.choice(unary), self.variable()] if self.chance(0.1) else [self.value()]
        return " ".join(first + [self.step() for _ in range(self.random.randint(0, 3))])

    def condition(self) -> str:
        tests = [
            f"{self.variable()} {self.random.choice(COMPARISONS)} {self.value()}"
            for _ in range(self.random.choice([1, 1, 1, 2, 3]))
        ]
        return self.random.choice([" and ", " or "]).join(tests)

    def index(self) -> str:
        self.add(f"passes = {self.variable()} // 4")
        return "passes"

    def assignment(self, _: Scope) -> None:
        if self.chance(0.15):
            self.add(f"{self.random.choice(['inc', 'dec'])} {self.variable()}")
        elif self.chance(0.1):
            self.add(f"passes = {self.variable()} or 1", f"{self.variable()} = {self.value()} / passes")
        elif not self.portable and self.chance(0.1):
            self.add(f"bit{self.random.randrange(16)} = {self.variable()} and 1")
        else:
            self.add(f"{self.variable()} = {self.expression()}")

    def output(self, _: Scope) -> None:
        items = [
            f'"{self.random.choice(WORDS)}"' if self.chance(0.2) else f'#{self.variable()}, " "'
            for _ in range(self.random.randint(1, 2))
        ]
        self.add(f"sertxd ({', '.join(items)}, cr, lf)")

    def search(self, _: Scope) -> None:
        items = ", ".join(self.constant() for _ in range(self.random.randint(1, 4)))
        if self.chance(0.6):
            self.add(f"lookup {self.index()}, ({items}), {self.variable()}")
        else:
            self.add(f"lookdown {self.variable()}, ({items}), {self.variable()}")

    def memory(self, _: Scope) -> None:
        store, load, base = self.random.choice([("poke", "peek", RAM), ("write", "read", 0)])
        pick = self.random.random()
        if pick < 0.5:
            self.add(f"passes = {self.variable()} // 4 + {base}")
            self.add(f"{self.random.choice([store, load])} passes, {self.random.choice(['small', 'other'])}")
        elif pick < 0.8:
            address = base + self.random.randrange(3)
            self.add(f"{self.random.choice([store, load])} {address}, word {self.random.choice(['total', 'big'])}")
        else:
            self.add(f"bptr = {RAM}", f"@bptrinc = {self.value()}", f"{self.variable()} = @bptrdec + @bptr")

    def digits(self, _: Scope) -> None:
        self.add("bintoascii small, b7, b8, b9", "sertxd (b7, b8, b9, cr, lf)", "swap small, other")

    def call(self, scope: Scope) -> None:
        if not scope.callees:
            self.assignment(scope)
        elif self.chance(0.2):
            self.add(f"on {self.index()} gosub {', '.join(self.random.choices(scope.callees, k=3))}")
        elif self.chance(0.3):
            self.add(f"if {self.condition()} then gosub {self.random.choice(scope.callees)}")
        else:
            self.add(f"gosub {self.random.choice(scope.callees)}")

    def inner(self, scope: Scope, depth: int) -> None:
        self.indent += 1
        self.block(scope, depth + 1)
        self.indent -= 1

    def branch(self, scope: Scope, depth: int) -> None:
        self.add(f"if {self.condition()} then")
        self.inner(scope, depth)
        if scope.may_exit and self.chance(0.4):
            self.add("    exit")
        elif scope.in_subroutine and self.chance(0.15):
            self.add("    return")
        for opening in [f"elseif {self.condition()} then", "else"]:
            if self.chance(0.3):
                self.add(opening)
                self.inner(scope, depth)
        self.add("endif")

    def selection(self, scope: Scope, depth: int) -> None:
        self.add(f"select case {self.variable()}")
        cases = ["case 0", "case 1, 3", "case 2 to 100", f"case > {self.constant()}"]
        for opening in self.random.sample(cases, 2) + (["else"] if self.chance(0.5) else []):
            self.add(opening)
            self.inner(scope, depth + 1)
        self.add("endselect")

    def skip(self, scope: Scope, depth: int) -> None:
        """Jumps forward, past one block or to either of two."""
        labels = [self.new_label("past") for _ in range(self.random.randint(1, 2))]
        if len(labels) == 1:
            self.add(f"if {self.condition()} then {self.random.choice(['', 'goto '])}{labels[0]}")
        else:
            self.add(f"on {self.index()} goto {', '.join(labels)}")
        for label in labels:
            self.block(scope, depth + 1)
            self.add(label + ":")

    def loop(self, scope: Scope, depth: int) -> None:
        counter, passes = f"b{scope.first_counter + scope.loops}", self.random.randint(1, 4)
        kind = self.random.choice(["for", "for", "while", "until", "goto"])
        again, middle = self.new_label("again"), self.new_label("middle")
        if kind == "for":
            bounds = [f"1 to {passes}", f"{passes} to 0 step -1", f"0 to {passes * 2} step 3"]
            self.add(f"for {counter} = {self.random.choice(bounds)}")
        else:
            self.add(f"{counter} = 0")
            has_two_entries = kind == "goto" and self.chance(0.4)
            self.add(*[f"if {self.condition()} then {middle}"] * has_two_entries)
            self.add({"while": f"do while {counter} < {passes}", "until": "do", "goto": again + ":"}[kind])
            self.add(f"    inc {counter}", *[middle + ":"] * has_two_entries)
        may_exit = scope.may_exit if kind == "goto" else True
        self.inner(Scope(scope.first_counter, scope.callees, scope.in_subroutine, scope.loops + 1, may_exit), depth)
        closings = {"for": f"next {counter}", "while": "loop", "until": f"loop until {counter} >= {passes}"}
        self.add(closings.get(kind, f"if {counter} < {passes} then {again}"))

    def block(self, scope: Scope, depth: int) -> None:
        simple = [self.assignment] * 4 + [self.output] * 3 + [self.call] * 2 + [self.search]
        simple += [] if self.portable else [self.memory, self.memory, self.digits]
        compound = [self.branch, self.branch, self.loop, self.loop, self.selection, self.skip]
        for _ in range(self.random.randint(1, 3) if depth else 8):
            self.budget -= 1
            if depth < 2 and self.budget > 0 and self.chance(0.35):
                self.random.choice(compound)(scope, depth)
            else:
                self.random.choice(simple)(scope)
            if self.budget <= 0:
                break

    def program(self) -> str:
        subroutines = ["first", "second"][: self.random.randint(0, 2)]
        self.add(f"#picaxe {self.part}", f"symbol LIMIT = {self.random.choice([5, 200, 300])}")
        self.add(*(f"symbol {name} = {variable}" for name, variable in SYMBOLS.items()))
        if not self.portable:
            self.add('eeprom 0, (5, 200, "x")')
        self.add(*(f"{name} = {self.constant()}" for name in ["small", "other", "total", "big"]))
        self.budget = 7 if self.portable else 20
        self.block(Scope(FIRST_COUNTER, subroutines), 0)
        self.add('sertxd (#small, " ", #other, " ", #total, " ", #big, cr, lf)', "end")
        self.indent = 1
        for index, name in enumerate(subroutines, 1):
            self.add(name + ":")
            self.budget = 3 if self.portable else 7
            self.block(Scope(FIRST_COUNTER + 2 * index, subroutines[index:], in_subroutine=True), 0)
            if index == len(subroutines) or self.chance(0.8):  # otherwise it falls into the next
                self.add("return")
        return "".join(line + "\n" for line in self.lines)


def generate(seed: int, portable: bool = False) -> str:
    """One program; `portable` keeps to what every target can express, and keeps it short."""
    return Writer(seed, portable).program()


if __name__ == "__main__":
    print(generate(int(sys.argv[1])), end="")
