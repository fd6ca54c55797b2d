"""`basport translate` as a command: where it writes, what it reports and how it ends."""

import json
import os
import pty
import subprocess

from harness import BASPORT, BasportTest, validate

BLINK = "#picaxe 08m2\nsymbol led = C.1\ndo\n  high led\n  pause 500\n  low led\n  pause 500\nloop\n"
ADAPTED = "#picaxe 08m2\nserout C.1, N2400, (65)\n"
LEFT_OVER = "#picaxe 08m2\nhigh C.1\nreadtemp C.2, b0\nsertxd (#b0)\n"


class TranslateTest(BasportTest):
    def port(self, *words, status=0, **options):
        """The first file of the report, which fits its schema, and what was printed."""
        done = self.basport("translate", "--report", "r.json", *words, status=status, **options)
        report = json.loads(self.read("r.json"))
        validate(report, "reports/schemas/translation.json")
        return report["files"][0], done

    def refusal(self, words):
        return self.basport("translate", *words.split(), status=2).stderr

    def test_the_report_maps_pins_and_lines_and_says_what_was_verified(self):
        self.write("a.bas", BLINK)
        file, done = self.port("--to", "stickos", "a.bas", "-o", "b.bas", "--pin", "C.1=dtin1")
        self.assertEqual(done.stdout, "")
        self.assertEqual([file["status"], file["output"]], ["exact", "b.bas"])
        self.assertEqual(file["pins"], {"C.1": "dtin1"})
        [line] = file["lines"][4]["output"]
        self.assertIn("sleep 500 ms", self.read("b.bas").splitlines()[line - 1])
        self.assertEqual(file["verification"]["result"], "same")
        self.assertEqual(file["verification"]["statements"], {"covered": 5, "total": 5})

    def test_it_filters_standard_input_and_may_skip_the_comparison(self):
        file, done = self.port("--to", "tinybasic", "-", "--no-verify", stdin=BLINK)
        self.assertIn("DELAY 500", done.stdout)
        self.assertEqual([file["output"], file["verification"]["result"]], [None, "not-run"])

    def test_an_adapted_line_fails_only_when_strict(self):
        self.write("a.bas", ADAPTED)
        file, _ = self.port("--to", "stickos", "a.bas")
        self.assertEqual([file["status"], file["lines"][1]["status"]], ["adapted", "adapted"])
        self.assertIn("warning", self.port("--to", "stickos", "a.bas", "--strict", status=1)[1].stderr)

    def test_what_is_left_over_is_written_but_fails(self):
        file, done = self.port("--to", "tinybasic", self.write("a.bas", LEFT_OVER), status=1)
        self.assertIn("TODO", done.stdout)
        self.assertEqual(file["lines"][2]["status"], "incomplete")
        self.assertEqual(file["verification"]["result"], "not-run")

    def test_a_wrong_assumption_of_narrow_is_found_with_its_input(self):
        self.write("a.bas", "10 dim a\n20 while 1 do\n30 input a\n40 print a*1000\n50 endwhile\n")
        file, done = self.port("--to", "picaxe", "a.bas", "--narrow", status=1)
        self.assertEqual(file["verification"]["result"], "different")
        self.assertIn("--set 'console=", done.stderr)

    def test_a_program_that_does_not_fit_is_told_which_part_holds_it(self):
        lines = [f'{number} print "line {number} of a long text"\n' for number in range(1, 20)]
        self.write("a.bas", "".join(lines))
        _, done = self.port("--to", "picaxe-08m", "a.bas", "--dialect", "stickos", status=1)
        self.assertRegex(done.stderr, r"program bytes \d+ of 256, which is \d+ over")
        self.assertIn("--to picaxe-08m2", done.stderr)

    def test_a_source_with_a_syntax_error_gives_no_result(self):
        self.write("a.bas", "#picaxe 08m2\nhigh (\n")
        self.port("--to", "stickos", "a.bas", "-o", "b.bas", status=1)
        self.assertFalse((self.folder / "b.bas").exists())

    def test_a_bad_call_names_its_cause(self):
        self.write("in/a.bas", BLINK)
        self.write("empty/notes.png", "")
        for words, cause in [
            ("in/a.bas", "--to must name"),
            ("--to zx81 in/a.bas", "unknown device"),
            ("--to stickos none.bas", "none.bas"),
            ("--to stickos in/a.bas --pin C.1", "SOURCE=TARGET"),
            ("--to stickos in/a.bas --pin C.9=an0", "no pin 'C.9'"),
            ("--to stickos in/a.bas --pin C.1=D1", "no pin 'D1'"),
            ("--to stickos in/a.bas -o a.hex", "no such images"),
            ("--to stickos in/a.bas --report -", "needs -o"),
            ("--to stickos in", "needs -o"),
            ("--to stickos in -o in/a.bas", "need a folder"),
            ("--to stickos in --in-place -o out", "neither -o"),
            ("--to stickos empty -o out", "no program"),
        ]:
            with self.subTest(words):
                self.assertIn(cause, self.refusal(words))

    def test_a_source_is_replaced_only_when_asked(self):
        self.write("in/a.bas", BLINK)
        (self.folder / "link.bas").symlink_to("in/a.bas")
        for words in ("in/a.bas -o in/a.bas", "in/a.bas -o link.bas", "in -o in", "in/a.bas -o in"):
            self.assertIn("--in-place allows", self.refusal("--to stickos " + words))
        self.assertIn("would replace", self.refusal("--to stickos in/a.bas --report link.bas"))
        self.assertEqual(self.read("in/a.bas"), BLINK)
        self.basport("translate", "--to", "stickos", "in", "--in-place")
        self.assertIn("sleep 500 ms", self.read("in/a.bas"))

    def test_an_incomplete_translation_never_replaces_its_source(self):
        self.write("a.bas", LEFT_OVER)
        self.assertIn("not replaced", self.refusal("--to tinybasic a.bas --in-place"))
        self.assertEqual(self.read("a.bas"), LEFT_OVER)

    def test_a_folder_keeps_its_shape_and_one_bad_file_stops_no_other(self):
        self.write("in/a.bas", b"\x00\x01\x02binary")
        self.write("in/deep/b.bas", BLINK)
        for _ in range(2):
            _, done = self.port("--to", "piclogo", "in", "-o", "in/out", status=2)
            self.assertIn("2 files: 1 exact, 0 adapted, 1 incomplete", done.stderr)
        self.assertIn("wait 5", self.read("in/out/deep/b.logo"))

    def test_two_sources_never_share_a_result(self):
        self.write("in/a.bas", BLINK)
        self.write("in/a.logo", "on-startup [print 7]\n")
        self.assertIn("holds the port of in/a.bas", self.refusal("--to stickos in -o out"))
        self.assertIn("would replace in/a.logo", self.refusal("--to piclogo in --in-place"))

    def test_progress_shows_only_on_a_terminal(self):
        for number in range(20):
            self.write(f"in/{number}.bas", "10 print 1\n")
        words = ["translate", "--dialect", "stickos", "--to", "picaxe", "in", "-o", "out"]
        self.assertNotIn("translating", self.basport(*words).stderr)
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        with subprocess.Popen([BASPORT, *words], cwd=self.folder, stderr=terminal):
            shown = b""
            while b"20 files:" not in shown:
                shown += os.read(screen, 4096)
        self.assertRegex(shown, rb"translating \d+ of 20 files")
