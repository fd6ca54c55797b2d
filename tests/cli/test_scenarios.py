"""A test for each scenario in tests/scenarios; with ONLY set, for those that it matches."""

import os
import re
import signal
import subprocess

from harness import BASPORT, ROOT, BasportTest

SCENARIOS = ROOT / "tests" / "scenarios"
SECONDS = 300


class Scenarios(BasportTest):
    def play(self, sections):
        for title, text in sections.items():
            if title.startswith("file "):
                self.write("work/" + title.removeprefix("file "), text)
        self.write("expect.sh", (SCENARIOS / "verbs.sh").read_text() + sections["expect"])
        (self.folder / "work").mkdir(exist_ok=True)
        (self.folder / "bin").mkdir()
        (self.folder / "bin/basport").symlink_to(os.path.abspath(BASPORT))
        environment = os.environ | {
            "PATH": f"{self.folder}/bin:{os.environ['PATH']}",
            "OUT": str(self.folder / "out"),
            "PROJECT": str(ROOT),
        }
        with subprocess.Popen(
            ["bash", self.folder / "expect.sh"],
            cwd=self.folder / "work",
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            errors="replace",
            start_new_session=True,
        ) as shell:
            try:
                complaint = shell.communicate(timeout=SECONDS)[1]
            finally:
                if shell.returncode is None:
                    os.killpg(shell.pid, signal.SIGKILL)
        self.assertEqual(shell.returncode, 0, complaint)


def add_tests(path):
    for block in re.split(r"(?m)^=== ", path.read_text(encoding="utf-8"))[1:]:
        heading, *rest = re.split(r"(?m)^--- (file .+|expect)\n", block)
        name = f"{path.stem} {heading.splitlines()[0].strip()}"
        sections = dict(zip(rest[::2], rest[1::2], strict=True))
        method = "test_" + re.sub(r"\W", "_", name)
        if hasattr(Scenarios, method):
            raise ValueError(f"two scenarios are named {name}")
        if re.search(os.environ.get("ONLY", ""), name):
            setattr(Scenarios, method, lambda self, sections=sections: self.play(sections))


for scenario_file in sorted(SCENARIOS.glob("*.txt")):
    add_tests(scenario_file)
