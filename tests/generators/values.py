"""Seeded programs that try random arithmetic on every pair of some boundary values.

Each of the two operands takes its values from one class, such as bytes or signed words, so that the
translator knows a range for it but not its value.
"""

import random
import sys

EDGES = [0, 1, 2, 7, 10, 15, 16, 31, 100, 127, 128, 255, 256, 257, 1000, 32767, 32768, 40000, 65535]
EDGES += [65536, 100000, 16777216, 999999999, 2147483647]
EDGES += [-value for value in EDGES if value]
CLASSES = [(0, 1), (0, 15), (0, 255), (1, 256), (0, 32767), (0, 65535), (-128, 127), (-32768, 32767)]
CLASSES += [(-65535, -1), (0, 2**31), (-100000, 100000), (-(2**31), 2**31)]
COUNT = 4  # of the values of each operand


class Generator:
    def __init__(self, seed: int, lowest: int, highest: int) -> None:
        self.random = random.Random(seed)
        self.edges = [value for value in EDGES if lowest <= value <= highest]
        self.classes = [(low, high) for low, high in CLASSES if lowest <= low and high <= highest + 1]

    def pick(self, choices: str) -> str:
        return self.random.choice(choices.split())

    def constant(self) -> int:
        return self.random.choice([value for value in self.edges if value > 0])

    def operand_values(self) -> list[int]:
        low, high = self.random.choice(self.classes)
        values = sorted(value for value in self.edges if low <= value <= high)
        return [values[0], values[-1], *self.random.choices(values, k=COUNT - 2)]

    def atom(self, names: str) -> str:
        return str(self.constant()) if self.random.random() < 0.3 else self.pick(names)

    def stickos_value(self, depth: int) -> str:
        if depth == 0:
            return self.atom("a b a b r")
        left = self.stickos_value(self.random.randrange(depth))
        right = self.stickos_value(self.random.randrange(depth))
        sign = self.pick("+ - * + - * / % / % & | ^ << >> >> < <= > >= == != && || ^^ ~ ! neg")
        if sign in ("~", "!", "neg"):
            return f"({sign.replace('neg', '-')}{left})"
        if sign in "/%":
            right = self.random.choice([str(self.constant()), f"({right}|1)"])
        if sign in ("<<", ">>"):
            right = self.random.choice([str(self.random.randrange(32)), f"({right}&31)"])
        return f"({left}{sign}{right})"

    def stickos(self) -> list[str]:
        width = self.random.choice(["", "", " as byte", " as short"])
        lines = ["dim i, j, a, b", f"dim r{width}", f"dim first[{COUNT}], second[{COUNT}]"]
        for name in ("first", "second"):
            lines += [f"let {name}[{index}] = {value}" for index, value in enumerate(self.operand_values())]
        lines += [f"for i = 0 to {COUNT - 1}", f"for j = 0 to {COUNT - 1}", "let a = first[i], b = second[j]"]
        lines += [f"let r = {self.stickos_value(2)}", f"print r, {self.stickos_value(2)}"]
        lines += [f"if {self.stickos_value(2)} then", f"let a = {self.stickos_value(1)}", "print hex a", "endif"]
        return [f"{10 * number} {line}" for number, line in enumerate([*lines, "next", "next"], 1)]

    def picaxe_value(self) -> str:
        names = "w0 w1 w0 w1 w2 b4 b5 b1 bit3"
        words = [self.atom(names)]
        if self.random.random() < 0.3:
            words = [self.pick("- not sqr ncd dcd nob sin cos atan bintobcd bcdtobin"), self.pick(names)]
        for _ in range(self.random.randint(1, 3)):
            words += [
                self.pick("+ - * + - * ** */ / // & | ^ nand xnor andnot min max << >> dig rev"),
                self.atom(names),
            ]
        return " ".join(words)

    def picaxe(self) -> list[str]:
        lines = ["#picaxe 28x2", f"for b10 = 0 to {COUNT - 1}", f"for b11 = 0 to {COUNT - 1}"]
        for counter, name in (("b10", "w0"), ("b11", "w1")):
            lines.append(f"lookup {counter}, ({', '.join(map(str, self.operand_values()))}), {name}")
        for _ in range(2):
            target = self.pick("w2 w2 w0 b4 b5 b0 bit3")
            lines += [f"{target} = {self.picaxe_value()}", f'sertxd (#{target}, " ")']
        lines.append(f"if {self.pick('w0 w2 b4')} {self.pick('< <= > >= = <>')} {self.atom('w1 w2')} then")
        return [*lines, "random w2", 'sertxd (#w2, " ", #w0)', "endif", "sertxd (cr, lf)", "next", "next"]

    def tinybasic_value(self) -> str:
        text = self.pick("A B -A -B C")
        for _ in range(self.random.randint(1, 2)):
            sign = self.pick("+ - * /")
            text += sign + (self.atom("D") if sign == "/" else self.atom("A B C"))
        return text

    def tinybasic(self) -> list[str]:
        lines = ["LET I=0", "LET J=0"]
        for counter, name in ("IA", "JB"):
            lines += [
                f"IF {counter}={index} THEN LET {name}={value}" for index, value in enumerate(self.operand_values())
            ]
        lines += ["LET D=B; IF D=0 THEN LET D=3", f"LET C={self.tinybasic_value()}", 'PRINT C/2," "']
        lines += [f"IF A{self.pick('< <= > >= = <> &')}{self.atom('B C')} THEN PRINT A", 'PRINT "\\n"']
        lines += [f"LET J=J+1; IF J<{COUNT} THEN GOTO 3", f"LET I=I+1; IF I<{COUNT} THEN GOTO 2"]
        return [f"{number} {line}" for number, line in enumerate(lines, 1)]

    def piclogo_value(self, depth: int) -> str:
        if depth == 0:
            return self.atom("a b a b r")
        left = self.piclogo_value(self.random.randrange(depth))
        right = self.piclogo_value(self.random.randrange(depth))
        word = self.pick("+ - * + - * / % / % and or xor < > = lsh lsh not highbyte lowbyte")
        if word in "/%":
            right = self.random.choice([str(self.constant()), f"({right} or 1)"])
        if word == "lsh":
            return f"(lsh {left} {self.random.choice([self.random.randint(-16, 16), f'({right} % 17)'])})"
        return f"({word} {left})" if word in ("not", "highbyte", "lowbyte") else f"({left} {word} {right})"

    def piclogo(self) -> list[str]:
        lines = ["global [i j a b r]", "to main", f"repeat {COUNT} [", "setj 0", f"repeat {COUNT} ["]
        for counter, name in ("ia", "jb"):
            lines += [
                f"if {counter} = {index} [set{name} {value}]" for index, value in enumerate(self.operand_values())
            ]
        lines += [f"setr {self.piclogo_value(2)}", "print r", f"print {self.piclogo_value(2)}"]
        lines += [f"if {self.piclogo_value(2)} [print a]", "setj j + 1]", "seti i + 1]"]
        return [*lines, "end", "on-startup [main]"]


LIMITS = {
    "picaxe": (0, 65535),
    "piclogo": (-32768, 32767),
    "stickos": (-(2**31), 2**31 - 1),
    "tinybasic": (-(2**31), 2**31 - 1),
}


def generate(seed: int, dialect: str) -> str:
    return "".join(line + "\n" for line in getattr(Generator(seed, *LIMITS[dialect]), dialect)())


if __name__ == "__main__":
    print(generate(int(sys.argv[1]), sys.argv[2]), end="")
