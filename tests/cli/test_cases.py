"""The cases of tests/cases: each is checked, or run and then ported to every other dialect."""

import csv
import json
import math

from harness import ROOT, BasportTest

CASES = ROOT / "tests" / "cases"
TARGETS = ["picaxe-28x2", "stickos-mcf52259", "tinybasro", "piclogo-tower"]


class Case:
    def __init__(self, header):
        self.name, self.device, *self.flags = [word.strip() for word in header.split("|")]
        self.sections = {"program": ""}

    def options(self, key):
        return [flag[len(key) + 1 :] for flag in self.flags if flag.startswith(key + "=")]


def read_cases(pattern):
    cases = []
    for path in sorted(CASES.glob(pattern)):
        section = None
        for line in path.read_text().splitlines(keepends=True):
            if line.startswith("=== "):
                cases.append(Case(line[4:]))
                section = "program"
            elif line.startswith("--- "):
                section = line[4:].strip()
                cases[-1].sections[section] = ""
            elif section:
                cases[-1].sections[section] += line
    return cases


def console_lines(text):
    return [line.rstrip() for line in text.rstrip().splitlines()]


class Findings(BasportTest):
    def holds(self, case):
        clock = [f"--clock={value}" for value in case.options("clock")]
        name = self.write("case.bas", case.sections["program"])
        found = self.report("--device", case.device, *clock, name)["files"][0]["diagnostics"]
        for words in filter(None, map(str.split, case.sections["findings"].splitlines())):
            if words == ["clean"]:
                self.assertEqual([item for item in found if item["severity"] != "note"], [])
                continue
            is_wanted = words[0] != "not"
            rule, lines = (words[not is_wanted :] + ["*"])[:2]
            fired = {str(item["range"]["start"]["line"]) for item in found if item["rule"] == rule}
            matching = fired if lines == "*" else fired & set(lines.split(","))
            self.assertEqual(bool(matching), is_wanted, f"{words}: {found}")


class Behaviour(BasportTest):
    def assert_edges(self, pin, expected):
        changes = [(0, 0)]
        for event in map(json.loads, self.read("trace.jsonl").splitlines()):
            if event["event"] == "pin" and event["pin"] == pin and event["value"] != changes[-1][1]:
                changes.append((event["time_us"] / 1000, event["value"]))
        self.assertEqual(len(changes) - 1, len(expected), changes)
        for (time, _), wanted in zip(changes[1:], expected):
            self.assertAlmostEqual(time, wanted, delta=25.5 + wanted / 50)

    def assert_behaves(self, case, name, device, pins):
        settings = [setting.partition("=") for setting in case.options("set")]
        done = self.basport(
            "run",
            f"--device={device}",
            "--trace=trace.jsonl",
            f"--for={(case.options('for') or ['1h'])[0]}",
            *[f"--set={pins.get(pin, pin)}={value}" for pin, _, value in settings],
            name,
            stdin=case.sections.get("input", ""),
            status=1 if "fails" in case.flags else 0,
        )
        if "output" in case.sections:
            self.assertEqual(console_lines(done.stdout), console_lines(case.sections["output"]))
        for title, times in case.sections.items():
            if title.startswith("edges"):
                pin = title.split()[1]
                self.assert_edges(pins.get(pin, pin), [int(time) for time in times.split()])

    def runs(self, case):
        self.assert_behaves(case, self.write("case.bas", case.sections["program"]), case.device, {})

    def ports(self, case, target):
        name = self.write("case.bas", case.sections["program"])
        options = ["--to", target, "-o", "ported.txt", "--report", "report.json"]
        self.basport("translate", "--device", case.device, *options, name)
        self.basport("check", "--device", target, "--fail-on", "error", "ported.txt")
        pins = json.loads(self.read("report.json"))["files"][0]["pins"]
        self.assert_behaves(case, "ported.txt", target, pins)


def add_test(suite, title, method, *arguments):
    name = "test_" + title.replace("-", "_")
    assert not hasattr(suite, name), name
    setattr(suite, name, lambda self: method(self, *arguments))


for case in read_cases("check.txt"):
    add_test(Findings, f"{case.device}_{case.name}", Findings.holds, case)

for case in read_cases("run-*.txt"):
    title = f"{case.device}_{case.name}"
    add_test(Behaviour, title, Behaviour.runs, case)
    for target in [] if {"native", "fails"} & set(case.flags) else TARGETS:
        if target.split("-")[0] != case.device.split("-")[0]:
            add_test(Behaviour, f"{title}_to_{target}", Behaviour.ports, case, target)


class VendorStatements(BasportTest):
    """docs/picaxe.md explains the few rows on which we follow a later compiler."""

    def test_verdicts_and_sizes_are_the_vendors(self):
        with open(CASES / "statements.tsv", newline="") as table:
            rows = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
        for index, row in enumerate(rows):
            self.write(f"{index:04}.bas", row.pop("program").replace(" ⏎ ", "\n") + "\n")
        verdicts, sizes = [], []
        for part in rows[0]:
            files = self.report("--device", f"picaxe-{part}", ".")["files"]
            for row, file in zip(rows, files, strict=True):
                is_refused = any(item["severity"] == "error" for item in file["diagnostics"])
                if row[part] == "-":
                    verdicts.append(is_refused)
                else:
                    rules = {item["rule"] for item in file["diagnostics"]}
                    verdicts.append(not rules & {"syntax-error", "unsupported-on-device"})
                    used = file["resources"]["program_bytes"]["used"]
                    sizes.append(used == math.ceil(int(row[part]) / 8))
        self.assertGreaterEqual(sum(verdicts) / len(verdicts), 0.99)
        self.assertGreaterEqual(sum(sizes) / len(sizes), 0.99)
