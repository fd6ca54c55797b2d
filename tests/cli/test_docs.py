"""Runs the examples in README.md and docs/*.md, and checks the output that they show.

Each page gets a temporary folder with a copy of samples/, and is read from top to bottom:

- A fenced block is saved as a file if the text before it ends with "as `NAME`:".
- In a `console` block, a line that starts with "$ " is a shell command. The lines under it are its
  standard output and standard error. A line of "..." stands for any lines, and "..." within a line
  for any text on that line.
- A command must exit with 0 or 1, unless the next command is `echo $?`, which shows the status.
- Other blocks are not run. Use `sh` for commands that build, install or need another program.

pkg-config finds the library that is built beside basport.
Every page must run or link basport at least once, except those in NEEDS_NO_EXAMPLE.
"""

import os
import re
import shutil
import subprocess
import textwrap

from harness import BASPORT, ROOT, BasportTest

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]

# One page is for developers. checks.md is generated, and its examples have their own test.
NEEDS_NO_EXAMPLE = {"adding-a-dialect.md", "checks.md"}

FENCED_BLOCK = re.compile(
    r"(?:\bas\s`(?P<file>[^`\n]+)`:\n+)?"
    r"^(?P<fence> *`{3,})(?P<language>[^`\n]*)\n(?P<body>.*?)^(?P=fence)$",
    re.MULTILINE | re.DOTALL,
)
SHOW_STATUS = "echo $?"


def steps_of(console_block):
    """Each command of a console block, with the output shown under it."""
    before, *steps = re.split(r"(?m)^\$ ", console_block)
    if before or not steps:
        raise AssertionError(f"a console block must start with '$ ':\n{console_block}")
    return [step.split("\n", 1) for step in steps]


def output_matches(shown, output):
    pattern = "".join(
        r"(?:.*\n)*" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + "\n"
        for line in shown.splitlines()
    )
    return re.fullmatch(pattern, "".join(f"{line.rstrip()}\n" for line in output.splitlines()))


class Examples(BasportTest):
    def run_page(self, name, text, needs_example=True):
        folder = self.folder / name
        shutil.copytree(ROOT / "samples", folder / "samples")
        commands = []
        for block in FENCED_BLOCK.finditer(text):
            body = textwrap.dedent(block["body"])
            if block["language"] == "console":
                steps = steps_of(body)
                self.run_steps(steps, folder)
                commands += [command for command, _ in steps]
            elif block["file"]:
                self.write(f"{name}/{block['file']}", body)
        if needs_example:
            runs_basport = any(re.search(r"\bbasport[ )]", command) for command in commands)
            self.assertTrue(runs_basport, f"{name} has no console block that runs basport")

    def run_steps(self, steps, folder):
        status = 0
        for index, (command, shown) in enumerate(steps):
            done = subprocess.run(
                ["sh", "-c", f'basport() {{ "$BASPORT" "$@"; }}; (exit {status}); {command}'],
                cwd=folder,
                env={**os.environ, "BASPORT": BASPORT, "PKG_CONFIG_PATH": os.path.dirname(BASPORT)},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="replace",
                timeout=300,
            )
            status = done.returncode
            message = f"\n$ {command}\nThe page shows:\n{shown}Status {status}, and:\n{done.stdout}"
            self.assertTrue(output_matches(shown, done.stdout), message)
            if index + 1 == len(steps) or steps[index + 1][0] != SHOW_STATUS:
                self.assertIn(status, (0, 1), message)

    def test_every_page_has_examples_that_print_what_it_shows(self):
        for page in PAGES:
            with self.subTest(page.name):
                text = page.read_text(encoding="utf-8")
                self.run_page(page.name, text, page.name not in NEEDS_NO_EXAMPLE)

    def test_a_wrong_or_missing_example_fails(self):
        pages = {
            "not-run": "```sh\nbasport rules\n```\n",
            "no-basport": "```console\n$ true\n```\n",
            "no-prompt": "```console\nbasport rules\n```\n",
            "other-output": "```console\n$ basport rules\n...\nno such line\n...\n```\n",
            "more-output": "```console\n$ basport rules\n```\n",
            "bad-call": "```console\n$ basport check missing.bas\n...\n```\n",
            "other-status": "```console\n$ basport check missing.bas\n...\n$ echo $?\n0\n```\n",
        }
        for name, text in pages.items():
            with self.subTest(name), self.assertRaises(AssertionError):
                self.run_page(name, text)
