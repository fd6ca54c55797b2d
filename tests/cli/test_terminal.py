"""No control character of a user's reaches a terminal, and a pipe gets every byte."""

import contextlib
import os
import re
import subprocess
import unittest

from harness import BASPORT, ROOT, BasportTest

CODES = "\033[2J\033[35m\a\b\x7f\x9b\u202e\u2066\u200f"
CONTROL = re.compile("[\0-\b\v-\x1f\x7f-\x9f\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]")
OWN_COLOUR = re.compile(r"\033\[(?:[012]|(?:1;)?3[1236])m")


class Terminal(BasportTest):
    def shown(self, *words):
        """What a terminal gets, which must be UTF-8."""
        screen, terminal = os.openpty()
        self.addCleanup(os.close, screen)
        streams = {"stdin": subprocess.DEVNULL, "stdout": terminal, "stderr": terminal}
        output = b""
        with subprocess.Popen([BASPORT, *words], cwd=self.folder, **streams):
            os.close(terminal)
            with contextlib.suppress(OSError):
                while block := os.read(screen, 65536):
                    output += block
        return output.decode().replace("\r\n", "\n")

    def test_no_command_shows_a_control_character(self):
        board = {
            "device": "robot",
            "extends": "picaxe-08m2",
            "title": CODES,
            "pins": {"C.2": {"reserved": CODES}},
        }
        rule = {
            "dialect": "picaxe",
            "query": "(identifier) @finding",
            "message": CODES,
            "explanation": CODES,
        }
        self.write("class/robot.json", {"format": 1, **board})
        self.write("class/house.json", {"format": 1, "checks": {"house-style": rule}})
        self.write("bad.json", {CODES: 1})
        faulty = self.write(f"a{CODES}.bas", f"high C.2 ; {CODES}\nsertxd (“hello”)\n")
        sound = self.write(
            f"b{CODES}.bas", f'#picaxe 08m2\n; {CODES}\nsertxd (27, "[2J", 155, 226, 128, 174)\n'
        )
        calls = [
            *(
                ["check", "--device", "robot", "--budgets", "--format", form, faulty]
                for form in ("text", "line", "json", "sarif", "github")
            ),
            ["check", "--diff", faulty],
            ["check", "--config", "bad.json", sound],
            ["check", "missing" + CODES],
            *(
                ["translate", "--to", "stickos", sound, *more]
                for more in ([], ["-o", "/dev/stdout"])
            ),
            ["translate", "--to", "stickos", sound, "-o", "port.bas", "--report", "-"],
            ["run", sound],
            ["compare", sound, faulty],
            ["devices"],
            ["devices", "robot"],
            ["devices", "robot", "--format", "json"],
            *(["rules", "--format", form] for form in ("text", "json", "markdown")),
            ["explain", "house-style"],
        ]
        for words in calls:
            with self.subTest(words=words):
                plain = self.shown(*words, "--rules", "class", "--color", "never")
                self.assertIn("?", plain)
                self.assertNotRegex(plain, CONTROL)
                coloured = self.shown(*words, "--rules", "class", "--color", "always")
                self.assertEqual(OWN_COLOUR.sub("", coloured), plain)
        self.assertNotRegex(self.shown("dump", sound), CONTROL)

    def test_findings_keep_their_colour(self):
        name = self.write("a.bas", "#picaxe 08m2\nhigh C.3\n")
        self.assertRegex(self.shown("check", "--color", "always", name), OWN_COLOUR)

    def test_the_console_keeps_accents_and_line_ends_and_a_pipe_gets_all(self):
        name = self.write(
            "a.bas", '#picaxe 08m2\nsertxd (197, 189, cr, lf, "a", lf, cr, "b", cr, 27, 226)\n'
        )
        self.assertEqual(self.shown("run", name), "Ž\na\nb\n??\n")
        piped = subprocess.check_output([BASPORT, "run", name], cwd=self.folder)
        self.assertEqual(piped, b"\xc5\xbd\r\na\n\rb\r\033\xe2")


class OneWayOut(unittest.TestCase):
    def test_only_the_console_prints(self):
        for path in (ROOT / "cli").rglob("*.c"):
            if path.name != "console.c":
                calls = re.findall(
                    r"\b(?:v?f?printf|f?put[sc]|putchar|fwrite|perror|json_dumpf)\(",
                    path.read_text(),
                )
                self.assertEqual(calls, [], f"{path} must print through cli/console.h")
