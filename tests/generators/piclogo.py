"""Seeded random PIC Logo programs that print and terminate.

A procedure calls only earlier ones, and every loop is counted. Divisors are never zero. A program
that need not be portable also recurses, reaches globals through computed pointers and leaves
brackets out of its expressions.
"""

import random
import sys
from dataclasses import dataclass

GLOBALS = ["alpha", "beta", "gamma", "delta"]
OPERATORS = ["+", "+", "-", "-", "*", "and", "or", "xor", "<", ">", "="]


@dataclass
class Procedure:
    name: str
    inputs: list[str]
    reports: bool


class Generator:
    def __init__(self, seed: int, portable: bool) -> None:
        self.random = random.Random(seed)
        self.portable = portable
        self.defined: list[Procedure] = []
        self.current = Procedure("main", [], False)
        self.counters: list[str] = []

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def number(self) -> str:
        value = self.random.randint(0, self.random.choice([9, 9, 9, 99, 300, 32767]))
        return self.random.choice([str(value)] * 4 + [str(-value), f"${value:x}"])

    def pointer(self) -> str:
        return f"(*{GLOBALS[0]} + (2 * ({self.value(0)} and 3)))"

    def call(self, reports: bool, depth: int) -> str:
        """A call of an earlier procedure of the wanted kind, or nothing if there is none."""
        callees = [callee for callee in self.defined if callee.reports == reports]
        if not callees:
            return ""
        callee = self.random.choice(callees)
        return " ".join([callee.name, *(self.value(depth) for _ in callee.inputs)])

    def value(self, depth: int) -> str:
        if depth == 0 or self.chance(0.25):
            return self.random.choice([self.number(), *GLOBALS[:3], *self.current.inputs * 2])
        roll, left = self.random.random(), self.value(depth - 1)
        if roll < 0.55:
            text = f"{left} {self.random.choice(OPERATORS)} {self.value(depth - 1)}"
            if not self.portable and self.chance(0.2):
                text += f" {self.random.choice(OPERATORS)} {self.value(0)}"
        elif roll < 0.7:
            text = f"{left} {self.random.choice('/%')} {self.random.choice([2, 3, 7, 10, -5])}"
        elif roll < 0.8:
            text = f"{self.random.choice(['highbyte', 'lowbyte', 'not'])} {left}"
        elif roll < 0.87:
            text = f"lsh {left} {self.random.randint(-8, 8)}"
        elif roll < 0.9 and not self.portable:
            text = f"global {self.pointer()}"
        else:
            text = self.call(True, depth - 1) or left
        return f"({text})"

    def condition(self) -> str:
        if self.chance(0.2):
            return self.value(2)
        return f"({self.value(1)} {self.random.choice('<>=')} {self.value(1)})"

    def leave(self) -> str:
        return f"output {self.value(2)}" if self.current.reports else "stop"

    def block(self, depth: int) -> str:
        return "[" + " ".join(self.commands(depth - 1, 2)) + "]"

    def control(self, depth: int) -> str:
        roll = self.random.random()
        if roll < 0.35:
            return f"if {self.condition()} {self.block(depth)}"
        if roll < 0.6:
            return f"ifelse {self.condition()} {self.block(depth)} {self.block(depth)}"
        if roll < 0.7 and self.current.name != "main":
            return f"if {self.condition()} [{self.leave()}]"
        count = self.random.randint(0, 3) if self.chance(0.7) else f"({self.value(0)} and 3)"
        return f"repeat {count} {self.block(depth)}"

    def command(self, depth: int) -> str:
        roll = self.random.random()
        if depth > 0 and roll < 0.3:
            return self.control(depth)
        if roll < 0.6:
            return f"set{self.random.choice(GLOBALS)} {self.value(2)}"
        if roll < 0.63 and not self.portable:
            return f"setglobal {self.pointer()} {self.value(1)}"
        if roll < 0.7:
            return self.random.choice(["put-serial 42", 'print-string "|go on| cr'])
        if roll < 0.8 and (call := self.call(False, 1)):
            return call
        return f"print {self.value(2)}"

    def commands(self, depth: int, most: int) -> list[str]:
        return [self.command(depth) for _ in range(self.random.randint(1, most))]

    def counted_loop(self) -> list[str]:
        """A `loop` that leaves its procedure, as the last thing in it."""
        counter = f"count{len(self.counters)}"
        self.counters.append(counter)
        test = f"if {counter} > {self.random.randint(1, 3)} [{self.leave()}]"
        body = " ".join(self.commands(0, 2))
        return [f"set{counter} 0", f"loop [set{counter} {counter} + 1 {test} {body}]"]

    def procedure(self, index: int) -> list[str]:
        inputs = [":x", ":y"][: self.random.randint(0, 2)]
        self.current = Procedure(f"step{index}", inputs, self.chance(0.5))
        body = self.commands(1, 3)
        if inputs and not self.portable and self.chance(0.3):
            call = " ".join([self.current.name, "(:x - 1)", *inputs[1:]])
            body.append(f"if (:x > 0) and (:x < 4) [{'print ' * self.current.reports}{call}]")
        if self.chance(0.25):
            body += self.counted_loop()
        elif self.current.reports:
            body.append(self.leave())
        self.defined.append(self.current)
        return definition(self.current, body)


def definition(procedure: Procedure, body: list[str]) -> list[str]:
    header = " ".join(["to", procedure.name, *procedure.inputs])
    return [header, *("  " + line for line in body), "end", ""]


def generate(seed: int, portable: bool = False) -> str:
    generator = Generator(seed, portable)
    lines = []
    for index in range(generator.random.randint(0, 3)):
        lines += generator.procedure(index)
    generator.current = Procedure("main", [], False)
    body = [f"set{name} {generator.number()}" for name in GLOBALS[:2]]
    body += generator.commands(2, 6) + [f"print {name}" for name in GLOBALS]
    lines += definition(generator.current, body)
    names = " ".join(GLOBALS + generator.counters)
    return "\n".join([f"global [{names}]", "", *lines, "on-startup [main]"]) + "\n"


if __name__ == "__main__":
    print(generate(int(sys.argv[1]), "--portable" in sys.argv), end="")
