"""Tests the verifier: plants faults in translations, and requires that 95% are called different.

Programs. The samples and seeded programs of tests/generators are each ported to the three other
dialects. A port that is incomplete, or is called different as it stands, is left out. One that has
no verdict as it stands stays in.

Faults. The port is read back, and one fault is planted in its model, at a place chosen evenly among
those that can take it. plant.h lists the seven kinds.

Which faults change behaviour. The comparison has no say in this. The port and the mutant run on the
target in the plain simulator, under 40 blind random inputs of 2 seconds to 30 minutes each (6 runs
if the port reads no pin, key or sensor). A run shows a change if

- the console bytes, carriage returns aside, or the hardware events differ in order or value;
- one of the two has an event, and the other ends or is silent for twice as long and a second; or
- the time between two events changes by more than 2 ms and more than a tenth.

The same input must show a change again with statements 1,000 times as fast, where two million
steps without an end also count as silence, and a changed time must stay the same to within a
quarter. That leaves out what is only due to the time that statements take.

A fault that needs a rare input, or shows only in a pin's direction or after a second power-up, is
not seen by these runs and is not counted.

Verdict. Each fault that changes behaviour goes to port_compare, which holds the mutant against the
source with the effort, wiring and adaptations of `translate`. Only `different` counts as caught.
"""

import argparse
import json
import os
import subprocess
import sys
import zlib
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests"))
from generators import controllers, hardware, ports  # noqa: E402

REQUIRED = 0.95
FEWEST = 20  # faults that change behaviour, in each row; with fewer, its share says little
KINDS = ["operator", "constant", "pin", "dropped", "swapped", "delay", "argument"]
GENERATORS = {
    **{
        name: (dialect, partial(module.generate, portable=True))
        for name, (module, dialect) in ports.SOURCES.items()
    },
    "picaxe-pins": ("picaxe", hardware.picaxe),
    "picaxe-peripherals": ("picaxe", partial(hardware.picaxe, peripherals=True)),
    "stickos-pins": ("stickos", hardware.stickos),
    "tinybasic-pins": ("tinybasic", hardware.tinybasic),
    "controller": ("picaxe", controllers.generate),
    "controller-peripherals": ("picaxe", partial(controllers.generate, peripherals=True)),
}


@dataclass
class Case:
    name: str
    dialect: str
    text: str
    target: str


def programs(seeds):
    for dialect in ports.TARGETS:
        for path in sorted((ROOT / "samples" / dialect).iterdir()):
            yield str(path.relative_to(ROOT)), dialect, path.read_text()
    for name, (dialect, generate) in GENERATORS.items():
        for seed in seeds:
            yield f"{name} {seed}", dialect, generate(seed)


def plant(options, case):
    seed = zlib.crc32(f"{options.seed} {case.name} {case.target}".encode())
    words = [options.tool, case.dialect, ports.TARGETS[case.target], seed, options.faults]
    done = subprocess.run(
        [str(word) for word in words], input=case.text, capture_output=True, text=True, timeout=900
    )
    if done.returncode:
        raise RuntimeError(f"{case.name}: {words} gave {done.returncode}\n{done.stderr}{case.text}")
    return json.loads(done.stdout)


def print_misses(case, report):
    misses = {
        title: fault
        for title, fault in report["faults"].items()
        if fault["verdict"] in ("same", "not-run")
    }
    if not misses and report["verdict"] != "different":
        return
    print(f"=== {case.name} to {case.target}: {report['status']}, {report['verdict']} as it stands")
    for title, fault in misses.items():
        print(f"{fault['verdict']}: {fault['kind']}, {title}\n    {fault['change']}")
    print(f"--- source\n{case.text}--- port")
    for number, line in enumerate(report["port"].splitlines(), 1):
        print(f"{number:4} | {line}")


def print_table(rows):
    print(f"{'':13} planted changing different   same not-run  caught")
    for name, row in rows.items():
        share = f"{row['different'] / row['changing']:.1%}" if row["changing"] else "-"
        print(
            f"{name:13} {row['planted']:7} {row['changing']:8} {row['different']:9}"
            f" {row['same']:6} {row['not-run']:7} {share:>7}"
        )


def count_faults(cases, reports):
    names = [*KINDS, *(f"to {target}" for target in ports.TARGETS), "all"]
    rows = {name: Counter() for name in names}
    for case, report in zip(cases, reports, strict=True):
        for fault in report["faults"].values():
            columns = ["planted", "changing", fault["verdict"]] if fault["change"] else ["planted"]
            for name in (fault["kind"], f"to {case.target}", "all"):
                rows[name].update(columns)
    return rows


def read_options():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("tool", type=Path, help="build/plant-faults")
    parser.add_argument("--seed", type=int, default=0, help="of the faults and the first program")
    parser.add_argument("--programs", type=int, default=3, help="from each generator")
    parser.add_argument("--faults", type=int, default=1, help="of each kind, in each port")
    parser.add_argument("--misses", action="store_true", help="list them, with their programs")
    return parser.parse_args()


def main():
    options = read_options()
    cases = [
        Case(name, dialect, text, target)
        for name, dialect, text in programs(range(options.seed, options.seed + options.programs))
        for target in ports.TARGETS
        if target != dialect
    ]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        reports = list(pool.map(partial(plant, options), cases))
    if options.misses:
        for case, report in zip(cases, reports, strict=True):
            print_misses(case, report)
    fates = Counter((report["status"] == "incomplete", report["verdict"]) for report in reports)
    print(
        f"Of {len(cases)} ports, {fates[False, 'same']} are the same as they stand and"
        f" {fates[False, 'not-run']} have no verdict.\n"
        f"Left out: {fates[True, 'different']} different,"
        f" {fates[True, 'same'] + fates[True, 'not-run']} incomplete."
    )
    rows = count_faults(cases, reports)
    print_table(rows)
    if thin := [name for name, row in rows.items() if row["changing"] < FEWEST]:
        sys.exit(f"Fewer than {FEWEST} faults change behaviour: {', '.join(thin)}")
    if rows["all"]["different"] < REQUIRED * rows["all"]["changing"]:
        sys.exit(f"Under {REQUIRED:.0%} are caught. OPTIONS=--misses lists the others.")


if __name__ == "__main__":
    main()
