"""coverage.py OBJECTS FOLDER...: the share of each folder's lines that the tests ran, by gcov."""

import json
import subprocess
import sys
from pathlib import Path

LEAST_SHARE = 0.9


def lines_run(notes: list[Path]) -> dict[tuple[str, int], bool]:
    reports = subprocess.check_output(["gcov", "--json-format", "--stdout", *notes], stderr=subprocess.DEVNULL)
    lines: dict[tuple[str, int], bool] = {}
    for report in map(json.loads, reports.splitlines()):
        for file in report["files"]:
            for line in file["lines"]:
                key = file["file"], line["line_number"]
                lines[key] = lines.get(key, False) or line["count"] > 0
    return lines


def show(title: str, runs: list[bool]) -> float:
    share = sum(runs) / len(runs)
    print(f"{title:12}{share:7.1%} of {len(runs)} lines")
    return share


if __name__ == "__main__":
    objects, folders = Path(sys.argv[1]), sys.argv[2:]
    every = lines_run([note for folder in folders for note in (objects / folder).rglob("*.gcno")])
    for folder in folders:
        show(folder, [ran for (path, _), ran in every.items() if path.startswith(folder + "/")])
    sys.exit(show("all", list(every.values())) < LEAST_SHARE)
