"""--fix and --diff, and what becomes of a file when writing fails."""

import resource
import stat
import subprocess

from harness import BasportTest

PROGRAM = "#picaxe 08m2\n; café\nsertxd ({}hi{})\nhigh C.1\n"
BEFORE, AFTER = PROGRAM.format("“", "”"), PROGRAM.format('"', '"')


class Fixes(BasportTest):
    def test_the_encoding_and_the_line_ends_stay(self):
        forms = {
            "plain": lambda text: text.encode(),
            "marked": lambda text: text.encode("utf-8-sig"),
            "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
            "code page": lambda text: text.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
            "mixed": lambda text: text.replace("\n", "\r", 1).replace("\n", "\r\n", 1).encode()[:-1],
        }
        for title, save in forms.items():
            with self.subTest(title):
                done = self.basport("check", "--fix", self.write("a.bas", save(BEFORE)))
                self.assertIn("1 fixed", done.stdout)
                self.assertEqual((self.folder / "a.bas").read_bytes(), save(AFTER))

    def test_fixes_settle_in_one_call(self):
        name = self.write("a.bas", "#picaxe 08m2\nloop:\nsertxd (“a”)\ngoto\u00a0loop\n")
        self.basport("check", "--fix", name)
        self.assertEqual(self.basport("check", "--diff", name).stdout, "")
        self.assertEqual(self.findings(name), [])

    def test_diff_changes_nothing_and_applies_as_a_patch(self):
        padding = "pause 1\n" * 10
        name = self.write("a.bas", BEFORE + padding + "sertxd (“x”)")
        patch = self.basport("check", "--diff", name, status=1).stdout
        self.assertTrue(self.read(name).startswith(BEFORE))
        subprocess.run(["git", "apply"], input=patch.encode(), cwd=self.folder, check=True)
        self.assertEqual(self.read(name), AFTER + padding + 'sertxd ("x")')

    def test_links_and_permissions_stay(self):
        real = self.folder / self.write("real.bas", BEFORE)
        real.chmod(0o640)
        (self.folder / "link.bas").symlink_to("real.bas")
        self.basport("check", "--fix", "link.bas")
        self.assertTrue((self.folder / "link.bas").is_symlink())
        self.assertEqual((real.read_text(), stat.S_IMODE(real.stat().st_mode)), (AFTER, 0o640))

    def test_an_ignored_rule_is_not_fixed(self):
        self.basport("check", "--fix", "--ignore=typographic-character", self.write("a.bas", BEFORE))
        self.assertEqual(self.read("a.bas"), BEFORE)


class FailedWrites(BasportTest):
    def assert_survives_a_full_disk(self, name, *words):
        def fill_disk():
            resource.setrlimit(resource.RLIMIT_FSIZE, (16, 16))

        before = sorted(self.folder.iterdir()), self.read(name)
        done = self.basport(*words, status=2, preexec_fn=fill_disk)
        self.assertIn(f"cannot write {name}", done.stderr)
        self.assertEqual((sorted(self.folder.iterdir()), self.read(name)), before)

    def test_fix_leaves_the_old_file_whole(self):
        self.assert_survives_a_full_disk(self.write("a.bas", BEFORE), "check", "--fix", "a.bas")

    def test_translate_leaves_the_old_output_whole(self):
        words = ["translate", "--to=stickos", "-o", "old.bas", self.write("a.bas", AFTER)]
        self.assert_survives_a_full_disk(self.write("old.bas", "10 rem precious\n"), *words)
