"""Seeded random PICAXE programs that are all control flow.

Jumps lead anywhere: into loops, out of subroutines and from one subroutine into another. Every
jump backward spends from a counter, so each program ends, and each block prints its own
letter, so the output is the path taken. A subroutine only calls or jumps to later ones, or back
into the main program, so no more than five calls are ever waiting for their return.
"""

import random
import sys

FUEL, ROUNDS = 12, 8
LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"


class Generator:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        sizes = [self.random.randint(2, 9)]
        sizes += [self.random.randint(1, 4) for _ in range(self.random.randint(0, 3))]
        self.parts = [[f"p{part}_{n}" for n in range(size)] for part, size in enumerate(sizes)]
        self.part = 0
        self.unplaced: list[str] = []
        self.printed = 0

    def condition(self) -> str:
        return self.random.choice([
            f"bit{self.random.randrange(4, 12)} = {self.random.randrange(2)}",
            f"b1 {self.random.choice('<>')} {self.random.randrange(256)}",
        ])  # fmt: skip

    def work(self) -> list[str]:
        self.printed += 1
        letter = LETTERS[self.printed % len(LETTERS)]
        return [f'sertxd ("{letter}")', f"w0 = w0 * 75 + {self.random.randrange(1, 99)}"]

    def later_labels(self) -> list[str]:
        return [label for part in self.parts[self.part + 1 :] for label in part]

    def forward_label(self) -> str:
        if self.part and self.later_labels() and self.random.random() < 0.2:
            return self.random.choice(self.later_labels())
        return self.random.choice([*self.unplaced, f"p{self.part}_end"][:3])

    def jump(self) -> list[str]:
        roll = self.random.random()
        if roll < 0.4:
            return [f"if {self.condition()} then {self.forward_label()}"]
        if roll < 0.5:
            labels = ", ".join(self.forward_label() for _ in range(3))
            return ["b3 = b1 // 4", f"branch b3, ({labels})"]
        if roll < 0.7 and self.later_labels():
            return [f"gosub {self.random.choice(self.later_labels())}"]
        part = 0 if self.random.random() < 0.2 else self.part
        test = f"if fuel < {FUEL} and {self.condition()} then"
        return [test, "inc fuel", f"goto {self.random.choice(self.parts[part])}", "endif"]

    def compound(self, depth: int) -> list[str]:
        roll = self.random.random()
        if roll < 0.4:
            first = [f"if {self.condition()} then", *self.block(depth + 1)]
            return first + (["else", *self.block(depth + 1)] if roll < 0.2 else []) + ["endif"]
        if roll < 0.7:
            counter = f"b{4 + 2 * self.part + depth}"
            bounds = self.random.choice(["1 to 2", "2 to 0 step -1", "0 to 4 step 3"])
            body = self.block(depth + 1)
            return [f"for {counter} = {bounds}", *body, "next", f"sertxd (#{counter})"]
        body = [*self.block(depth + 1), f"if {self.condition()} then exit", "inc fuel"]
        return ["do", *body, f"loop while fuel < {FUEL} and {self.condition()}"]

    def block(self, depth: int) -> list[str]:
        lines = []
        for _ in range(self.random.randint(1, 3)):
            if self.unplaced and self.random.random() < (0.15 if depth else 0.6):
                lines.append(self.unplaced.pop(0) + ":")
            roll = self.random.random()
            lines += self.work() if roll < 0.7 else []
            lines += self.compound(depth) if roll < 0.2 and depth < 2 else self.jump()
        return lines

    def program(self) -> list[str]:
        lines = ["#picaxe 20m2", "symbol fuel = b2", "symbol rounds = b20"]
        lines += [f"w0 = {self.random.randrange(65536)}"]
        for self.part, labels in enumerate(self.parts):
            self.unplaced = list(labels)
            while self.unplaced:
                lines += self.block(0)
            lines += [f"p{self.part}_end:", *self.work()]
            if self.part == 0:
                lines += ["inc rounds", "fuel = 0", f"if rounds < {ROUNDS} then p0_0"]
            falls_on = self.part and self.later_labels() and self.random.random() < 0.25
            lines += [] if falls_on else ["return" if self.part else "end"]
        return lines


def generate(seed: int, portable: bool = True) -> str:
    return "\n".join(Generator(seed).program()) + "\n"


if __name__ == "__main__":
    print(generate(int(sys.argv[1])), end="")
