"""What the end-to-end tests share: a scratch folder, and basport run inside it."""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import jsonschema

ROOT = Path(__file__).resolve().parents[2]
os.environ["BASPORT_VALIDATE"] = "1"
BASPORT = os.environ.get("BASPORT", str(ROOT / "build" / "basport"))
sys.path.insert(0, str(ROOT / "tests"))  # for `from generators import picaxe`


def validate(value, schema):
    """Checks a value against a schema named by its path; references lead to its neighbours."""
    path = ROOT / schema
    content = json.loads(path.read_text())
    resolver = jsonschema.RefResolver(path.as_uri(), content)
    jsonschema.validate(value, content, resolver=resolver)


def numbered(*lines):
    """A listing of these lines, from line 1."""
    return "".join(f"{number} {line}\n" for number, line in enumerate(lines, 1))


class BasportTest(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name).resolve()

    def assert_agrees(self, verification, message):
        """Every run agreed. A generated program may show too little to be called the same."""
        reason = verification.get("reason", "")
        if "too few of the statements" not in reason and "nothing was compared" not in reason:
            self.assertEqual(verification["result"], "same", message)

    def write(self, name, content):
        """Writes text, bytes, or anything else as JSON. Gives the name back."""
        if not isinstance(content, (str, bytes)):
            content = json.dumps(content, indent=2)
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def read(self, name):
        return (self.folder / name).read_bytes().decode()

    def basport(self, *words, status=0, stdin="", **options):
        """Runs basport and checks its exit status: a number, or a tuple of those allowed."""
        done = subprocess.run(
            [BASPORT, *map(str, words)],
            cwd=self.folder,
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=300,
            **options,
        )
        allowed = status if isinstance(status, tuple) else (status,)
        self.assertIn(done.returncode, allowed, f"{words}\n{done.stdout[-2000:]}{done.stderr}")
        return done

    def report(self, *words, status=(0, 1), stdin=""):
        """The JSON report of `check`."""
        done = self.basport("check", "--format", "json", *words, status=status, stdin=stdin)
        return json.loads(done.stdout)

    def findings(self, *words, notes=False):
        """The rule and line of each finding of `check`."""
        return [
            (item["rule"], item["range"]["start"]["line"])
            for file in self.report(*words)["files"]
            for item in file["diagnostics"]
            if notes or item["severity"] != "note"
        ]
