"""Runs each tests/golden/**/NAME.cmd and compares what happens with NAME.expected.

Run as a script (`make golden`), it rewrites the expected files. See tests/golden/README.md.
"""

import difflib
import shlex
import shutil
import subprocess
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import BASPORT, ROOT

GOLDEN = ROOT / "tests/golden"


def decode(data):
    """Keeps every byte, line endings and invalid UTF-8 included."""
    return data.decode(errors="surrogateescape")


def section(title, data):
    ending = b"\n\\ no newline at the end\n" if data and not data.endswith(b"\n") else b""
    return f"--- {title}\n".encode() + data + ending


def read_files(folder):
    return {path: path.read_bytes() for path in sorted(folder.rglob("*")) if path.is_file()}


def read_stdin(path):
    """The file's bytes. Each line of a .lsp file gets the protocol's header."""
    if path.suffix != ".lsp":
        return path.read_bytes()
    messages = path.read_bytes().splitlines()
    return b"".join(b"Content-Length: %d\r\n\r\n%s" % (len(body), body) for body in messages)


def take_redirection(words, sign):
    """Removes `sign FILE` from the words and returns FILE, or None."""
    if sign not in words:
        return None
    index = words.index(sign)
    del words[index]
    return words.pop(index)


def run_command(line, folder):
    """Returns the command's transcript, and its stdout by file name if it is redirected."""
    program, *words = shlex.split(line)
    assert program == "basport", line
    source, target = take_redirection(words, "<"), take_redirection(words, ">")
    before = read_files(folder)
    done = subprocess.run(
        [BASPORT, *words],
        cwd=folder,
        input=read_stdin(folder / source) if source else b"",
        capture_output=True,
        timeout=300,
    )
    transcript = f"$ {line}\n".encode()
    if done.stdout and not target:
        transcript += section("stdout", done.stdout)
    if done.stderr:
        transcript += section("stderr", done.stderr)
    after = read_files(folder)
    for path, data in after.items():
        if data != before.get(path):
            transcript += section(f"wrote {path.relative_to(folder).as_posix()}", data)
    for path in sorted(before.keys() - after.keys()):
        transcript += section(f"removed {path.relative_to(folder).as_posix()}", b"")
    transcript += f"--- exit {done.returncode}\n".encode()
    return transcript, {target: done.stdout} if target else {}


def run_test(test):
    """Runs a .cmd file in a scratch folder. Returns today's content of its expected files."""
    transcripts, outputs = [], {}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "golden"
        shutil.copytree(test.parent, folder, ignore=shutil.ignore_patterns("*.cmd", "*.expected"))
        shutil.copytree(ROOT / "samples", folder / "samples")
        for line in test.read_text(encoding="utf-8").splitlines():
            if line and not line.startswith("#"):
                transcript, redirected = run_command(line, folder)
                transcripts.append(transcript)
                outputs |= {test.parent / name: data for name, data in redirected.items()}
    return outputs | {test.with_suffix(".expected"): b"\n".join(transcripts)}


def run_all():
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(run_test, sorted(GOLDEN.rglob("*.cmd")))
        return {path: data for outputs in results for path, data in outputs.items()}


class Golden(unittest.TestCase):
    def test_every_output_matches_its_file(self):
        for path, actual in run_all().items():
            name = path.relative_to(ROOT).as_posix()
            with self.subTest(name):
                expected = path.read_bytes() if path.exists() else b""
                if actual != expected:
                    old, new = (decode(data).splitlines(True) for data in (expected, actual))
                    difference = "".join(difflib.unified_diff(old, new, name, "actual"))
                    self.fail(f"if this change is intended, run `make golden`\n{difference}")

    def test_every_expected_file_has_its_commands(self):
        expected = GOLDEN.rglob("*.expected")
        self.assertEqual([path for path in expected if not path.with_suffix(".cmd").exists()], [])


if __name__ == "__main__":
    for path, data in run_all().items():
        if not path.exists() or path.read_bytes() != data:
            path.write_bytes(data)
            print(f"wrote {path.relative_to(ROOT)}")
