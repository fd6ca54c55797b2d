"""bench.py BUILD [WORD]: measures each ratio of docs/limits.md, or those whose title has the word.

Both sides of a ratio are whole processes, run in turns; the quickest run of each counts.
"""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import programs
import shapes

BUILD = Path(sys.argv[1]).resolve()
BASPORT = BUILD / "basport"
CHECK = [BASPORT, "check"]
TRANSLATE = [BASPORT, "translate", "--to", "stickos-mcf52259"]

Command = list[str | Path]


@dataclass(order=True)
class Cost:
    seconds: float
    kibibytes: int


@dataclass
class Ratio:
    title: str
    work: Command
    yardstick: Command
    holds: Callable[[Cost, Cost], bool]
    target: str


def cost_of(command: Command) -> Cost:
    words = subprocess.check_output([BUILD / "stopwatch", *command], text=True).split()
    if int(words[2]) > 1:
        sys.exit(f"exit status {words[2]} from {command}")
    return Cost(float(words[0]), int(words[1]))


def measure(ratio: Ratio) -> tuple[Cost, Cost]:
    runs: list[tuple[Cost, Cost]] = []
    while len(runs) < 3 or (len(runs) < 200 and sum(work.seconds for work, _ in runs) < 2):
        runs.append((cost_of(ratio.work), cost_of(ratio.yardstick)))
    return min(work for work, _ in runs), min(yardstick for _, yardstick in runs)


def within(times: float) -> Callable[[Cost, Cost], bool]:
    return lambda work, yardstick: work.seconds <= times * yardstick.seconds


def ratios(folder: Path) -> Iterator[Ratio]:
    def write(name: str, text: str) -> Path:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
        return folder / name

    short, long = write("short.bas", programs.routines(5)), write("long.bas", programs.routines(200))
    unnamed = write("unnamed.bas", programs.routines(5).split("\n", 1)[1])
    cat = shutil.which("cat") or "/bin/cat"
    yield Ratio("check 80 lines / cat", [*CHECK, short], [cat, short], within(4), "4")
    yield Ratio("the same, naming no part", [*CHECK, unnamed], [cat, unnamed], within(4), "4")
    yield Ratio(
        "check 3,000 lines / bare parse",
        [*CHECK, long],
        [BUILD / "bare-parse", "picaxe", long],
        lambda work, parse: within(3)(work, parse) and work.kibibytes < 30 * 1024,
        "3, 30 MiB",
    )
    for shape in [programs.routines, programs.labels, programs.deep_calls, programs.long_macros]:
        name = shape.__name__.replace("_", " ")
        small, large = write(f"{name}.bas", shape(100)), write(f"{name} ten.bas", shape(1000))
        for command in [CHECK, TRANSLATE]:
            yield Ratio(
                f"{command[1]}, ten times the {name}",
                [*command, large],
                [*command, small],
                lambda ten, one: within(12)(ten, one) and ten.kibibytes <= 12 * one.kibibytes,
                "12",
            )
    targets = ["stickos", "tinybasic", "piclogo", "picaxe-20x2"]
    for make, ending, count, ports in [
        (shapes.subroutines, "bas", 150, targets),
        (shapes.long_names, "bas", 200, targets),
        (shapes.blank_lines, "bas", 70_000, ["stickos"]),
        (shapes.elseif_chain, "bas", 100, ["picaxe-28x2", "tinybasic", "piclogo"]),
        (shapes.wide_sums, "bas", 180, ["picaxe-28x2"]),
        (shapes.logo_commands, "logo", 1500, ["stickos"]),
        (shapes.lesson_blocks, "md", 100, ["stickos"]),
        (shapes.chained_excerpts, "md", 90, ["stickos"]),
    ]:
        name = make.__name__.replace("_", " ")
        small, large = write(f"{name}.{ending}", make(count)), write(f"{name} ten.{ending}", make(10 * count))
        for port in ["", *ports]:
            command = [BASPORT, "translate", "--no-verify", "--to", port] if port else CHECK
            yield Ratio(
                f"{f'to {port}' if port else 'check'}, 10 x the {name}",
                [*command, large],
                [*command, small],
                lambda ten, one: within(12)(ten, one) and ten.kibibytes <= 12 * one.kibibytes,
                "12",
            )
    for index in range(1000):
        write(f"class/{index}.bas", programs.routines(1 + index % 9))
    one, two = ([*CHECK, "--jobs", jobs, folder / "class"] for jobs in "12")
    outputs = {subprocess.run(call, capture_output=True, check=False).stdout for call in (one, two)}
    yield Ratio(
        "1,000 programs, one core / two",
        one,
        two,
        lambda alone, shared: alone.seconds >= 1.7 * shared.seconds and len(outputs) == 1,
        "1.7 or more",
    )
    yield Ratio("translate 80 lines / check", [*TRANSLATE, short], [*CHECK, short], within(20), "20")


def main() -> None:
    print(f"{'':42}{'ms':>9}{'against':>9}{'ratio':>7}{'MiB':>7}{'against':>8}  target")
    with tempfile.TemporaryDirectory() as scratch:
        for ratio in ratios(Path(scratch)):
            if all(word in ratio.title for word in sys.argv[2:]):
                work, yardstick = measure(ratio)
                print(
                    f"{ratio.title:42}{work.seconds * 1e3:9.2f}{yardstick.seconds * 1e3:9.2f}"
                    f"{work.seconds / yardstick.seconds:7.1f}"
                    f"{work.kibibytes / 1024:7.1f}{yardstick.kibibytes / 1024:8.1f}"
                    f"  {ratio.target}{'' if ratio.holds(work, yardstick) else '  MISSED'}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
