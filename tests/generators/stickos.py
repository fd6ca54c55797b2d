"""Random StickOS programs that end, print as they go, and stay inside the MCF52221's limits.

Left out is what the firmware's processors do not agree on (shifts of 32 or more, the least
integer divided by -1) and its fault with `break` after `continue`.
"""

from __future__ import annotations

import random
import sys
from collections.abc import Callable
from dataclasses import dataclass, field

ROOM = 64  # a line holds 71 characters with its number
WIDTHS = ["", "", " as byte", " as short"]
ARITHMETIC = ["+", "-", "*", "&", "|", "^"]
COMPARISONS = ["==", "!=", "<", "<=", ">", ">="]
WORDS = ["a", "ok", "pin", "x y", "=", "Basic", ""]


@dataclass
class Loop:
    keyword: str
    continued: bool = False
    broken: bool = False


@dataclass
class Scope:
    """What the statements of the main program or of one sub may use."""

    scalars: list[str]
    counters: list[str]
    callees: list[tuple[str, int]]
    in_sub: bool = False
    loops: list[Loop] = field(default_factory=list)


class Writer:
    def __init__(self, seed: int, portable: bool) -> None:
        self.random = random.Random(seed)
        self.portable = portable
        self.lines: list[str] = []
        self.budget = 0
        self.array_size = self.random.randint(2, 5)

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def fitting(self, make: Callable[[], str]) -> str:
        while len(text := make()) > ROOM:
            pass
        return text

    def add(self, make: Callable[[], str]) -> None:
        self.lines.append(self.fitting(make))

    def constant(self) -> str:
        small = [0, 1, 2, 3, 7, 10, 100, 255, 256, 1000]
        value = self.random.choice(small if self.chance(0.85) else [65535, 70000, 2147483647])
        return hex(value) if self.chance(0.1) else str(value)

    def element(self, scope: Scope) -> str:
        if self.chance(0.5):
            return f"cells[{self.random.randrange(self.array_size)}]"
        return f"cells[({self.random.choice(scope.scalars)}&255)%cells#]"

    def target(self, scope: Scope) -> str:
        return self.element(scope) if self.chance(0.15) else self.random.choice(scope.scalars)

    def expression(self, scope: Scope, depth: int = 2) -> str:
        if depth == 0 or self.chance(0.25):
            return self.constant() if self.chance(0.35) else self.target(scope)
        left, right = (self.operand(scope, depth - 1) for _ in range(2))
        pick = self.random.random()
        if pick < 0.55:
            return left + self.random.choice(ARITHMETIC) + right
        if pick < 0.7:
            divisor = self.random.choice(["3", "10", "(-7)", f"((({right})&15)+1)"])
            return left + self.random.choice("/%") + divisor
        if pick < 0.8:
            return f"({left}{self.random.choice(['<<', '>>'])}{self.random.randint(0, 17)})"
        if pick < 0.9:
            return f"{self.random.choice('-~!')}({left})"
        return f"({self.condition(scope, depth - 1)})"

    def operand(self, scope: Scope, depth: int) -> str:
        text = self.expression(scope, depth)
        return f"({text})" if not text.isalnum() and (self.chance(0.6) or text[0] in "-~!") else text

    def condition(self, scope: Scope, depth: int = 1) -> str:
        if depth and self.chance(0.25):
            joint = self.random.choice(["&&", "||", "^^"])
            return self.condition(scope, 0) + joint + self.condition(scope, 0)
        return self.operand(scope, depth) + self.random.choice(COMPARISONS) + self.operand(scope, 0)

    def text(self, scope: Scope) -> str:
        pieces = [f'"{self.random.choice(WORDS)}"', "word$", "line$"]
        pieces.append(f"line$[{self.random.choice(scope.scalars)}&3:{self.random.randint(0, 4)}]")
        return "+".join(self.random.choices(pieces, k=self.random.randint(1, 2)))

    def item(self, scope: Scope) -> str:
        if self.chance(0.2):
            return f'"{self.random.choice(WORDS)}"'
        if not self.portable and self.chance(0.25):
            return self.random.choice([self.text(scope), "hex " + self.target(scope), "line#"])
        return self.expression(scope, 1)

    def items(self, scope: Scope) -> str:
        return ", ".join(self.item(scope) for _ in range(self.random.randint(1, 3)))

    def assignment(self, scope: Scope) -> None:
        self.add(lambda: f"let {self.target(scope)} = {self.expression(scope)}")

    def output(self, scope: Scope) -> None:
        self.add(lambda: "print " + self.items(scope) + (";" if self.chance(0.1) else ""))

    def strings(self, scope: Scope) -> None:
        name = self.random.choice(["word$", "line$"])
        if self.chance(0.5):
            self.add(lambda: f"let {name} = {self.text(scope)}")
        else:
            self.add(lambda: f"vprint {name} = {self.items(scope)}")

    def data(self, scope: Scope) -> None:
        self.lines.append(self.random.choice(["restore", "restore later"]))
        self.add(lambda: f"read {self.target(scope)}, {self.target(scope)}")

    def call(self, scope: Scope) -> None:
        if not scope.callees:
            return self.assignment(scope)
        name, count = self.random.choice(scope.callees)

        def argument() -> str:
            return self.random.choice(scope.scalars) if self.chance(0.6) else self.expression(scope, 1)

        self.add(lambda: f"gosub {name} {', '.join(argument() for _ in range(count))}".strip())

    def test(self, scope: Scope) -> str:
        if not self.portable and self.chance(0.15):
            return f"{self.text(scope)} {self.random.choice([*COMPARISONS, '~', '!~'])} {self.text(scope)}"
        return self.condition(scope)

    def branch(self, scope: Scope, depth: int) -> None:
        self.add(lambda: f"if {self.test(scope)} then")
        self.block(scope, depth + 1)
        self.leave(scope)
        if self.chance(0.25):
            self.add(lambda: f"elseif {self.test(scope)} then")
            self.block(scope, depth + 1)
        if self.chance(0.4):
            self.lines.append("else")
            self.block(scope, depth + 1)
        self.lines.append("endif")

    def leave(self, scope: Scope) -> None:
        """Sometimes ends a branch with `return`, `break` or `continue`."""
        if scope.in_sub and self.chance(0.15):
            self.lines.append("return")
        elif scope.loops and self.chance(0.5):
            levels = self.random.randint(1, len(scope.loops))
            *left, last = reversed(scope.loops[-levels:])
            resumes = self.chance(0.5)
            left += [] if resumes else [last]
            if any(loop.continued for loop in left) or resumes and last.broken:
                return
            for loop in left:
                loop.broken = loop.keyword != "while"
            last.continued |= resumes and last.keyword != "while"
            self.lines.append(("continue" if resumes else "break") + (f" {levels}" if levels > 1 else ""))

    def loop(self, scope: Scope, depth: int) -> None:
        counter, passes = scope.counters[len(scope.loops)], self.random.randint(0, 4)
        keyword = self.random.choice(["for", "for", "while", "do"])
        if keyword == "for":
            bounds = [f"1 to {passes}", f"{passes} to 0 step -1", f"0 to {passes * 2} step 3"]
            bounds.append(f"1 to {self.random.choice(scope.scalars)}&3")
            self.lines.append(f"for {counter} = {self.random.choice(bounds)}")
        else:
            head = "do" if keyword == "do" else f"while {counter}<{passes} do"
            self.lines += [f"let {counter} = 0", head, f"let {counter} = {counter}+1"]
        scope.loops.append(Loop(keyword))
        self.block(scope, depth + 1)
        scope.loops.pop()
        self.lines.append({"for": "next", "while": "endwhile", "do": f"until {counter}>={passes}"}[keyword])
        if self.chance(0.3):
            self.lines.append(f"print {counter}")

    def block(self, scope: Scope, depth: int) -> None:
        simple = [self.assignment] * 3 + [self.output] * 3 + [self.call] * 2
        simple += [] if self.portable else [self.strings, self.strings, self.data]
        for _ in range(self.random.randint(1, 3) if depth else 8):
            self.budget -= 1
            if depth < 2 and self.budget > 0 and self.chance(0.35):
                self.random.choice([self.branch, self.loop])(scope, depth)
            else:
                self.random.choice(simple)(scope)
            if self.budget <= 0:
                break

    def sub(self, name: str, count: int, shared: list[str], callees: list[tuple[str, int]]) -> None:
        parameters = ["p", "q"][:count]
        local = self.random.choice(["t", *shared])  # hides a global from the subs that it calls
        self.lines.append(f"sub {name} {', '.join(parameters)}".strip())
        self.lines.append(f"dim {local}{self.random.choice(WIDTHS)}, i, j")
        self.budget = 3 if self.portable else 7
        self.block(Scope([*shared, *parameters, local], ["i", "j"], callees, in_sub=True), 0)
        self.lines.append("endsub")

    def program(self) -> str:
        shared = ["a", "b", "c"]
        subs = [(name, self.random.randint(0, 2)) for name in ["first", "second"][: self.random.randint(0, 2)]]
        self.lines.append("dim " + ", ".join(name + self.random.choice(WIDTHS) for name in shared) + ", i, j")
        self.lines.append(f"dim cells[{self.array_size}]{self.random.choice(WIDTHS)}")
        self.lines.append("let " + ", ".join(f"{name} = {self.constant()}" for name in shared))
        if not self.portable:
            self.lines += ["dim word$[6], line$[14]", "data 5, -300", "label later", "data 'x', 0x1ffff"]
        self.budget = 7 if self.portable else 20
        self.block(Scope(shared, ["i", "j"], subs), 0)
        self.lines += ["print a, b, c", "print cells", "end"]
        for index, (name, count) in enumerate(subs):
            self.sub(name, count, shared, subs[index + 1 :])
        return "".join(f"{10 * number} {line}\n" for number, line in enumerate(self.lines, 1))


def generate(seed: int, portable: bool = False) -> str:
    """One program; `portable` keeps to what every target can express, and keeps it short."""
    return Writer(seed, portable).program()


if __name__ == "__main__":
    print(generate(int(sys.argv[1])), end="")
