"""The check command: its call, its formats, its exit status and its walk through folders."""

import json
import os
import re
import subprocess

from harness import BASPORT, ROOT, BasportTest, validate

GOOD = "#picaxe 08m2\nhigh C.1\n"
BAD = "#picaxe 08m2\ngoto nowhere\n"
CURLY = "#picaxe 08m2\nsertxd (“hello”)\n"


class BadCalls(BasportTest):
    def assert_refused(self, words, *parts):
        done = self.basport(*words, status=2)
        self.assertEqual(done.stderr.count("\n"), 1, done.stderr)
        for part in parts:
            self.assertIn(part, done.stderr)

    def test_each_gets_one_line_that_names_the_cause(self):
        name = self.write("good.bas", GOOD)
        self.assert_refused(["chek"], "did you mean 'check'")
        self.assert_refused(["check"], "needs PATH")
        self.assert_refused(["check", "gone.bas"], "gone.bas", "No such file")
        self.assert_refused(["check", "--formt", "json", name], "did you mean '--format'")
        self.assert_refused(["check", "--format", "xml", name], "sarif", "'xml'")
        self.assert_refused(["check", name, "--format"], "needs a value")
        self.assert_refused(["check", "--fix=yes", name], "takes no value")
        self.assert_refused(["check", "--device", "picaxe-08m3", name], "did you mean 'picaxe-08m")
        self.assert_refused(["check", "--dialect", "cobol", name], "stickos")
        self.assert_refused(["check", "--dialect=stickos", "--device=08m2", name], "runs picaxe")
        self.assert_refused(["check", "--clock", "fast", name], "16MHz")
        self.assert_refused(["check", "--select", "gosub-dept", name], "did you mean 'gosub-depth'")
        self.assert_refused(["check", "--encoding", "klingon", name], "klingon")
        self.assert_refused(["check", "--jobs", "0", name], "--jobs")
        self.assert_refused(["check", "--fix", "-"], "use --diff")
        self.assert_refused(["check", "--update-baseline", name], "--baseline")
        self.assert_refused(["explain", "a", "b"], "'b' is more than")

    def test_help_and_version(self):
        self.assertIn("translate", self.basport("--help").stdout)
        self.assertIn("translate", self.basport(status=2).stderr)
        self.assertIn("--fail-on", self.basport("help", "check").stdout)
        self.assertIn("--fail-on", self.basport("check", "-h").stdout)
        self.assertRegex(self.basport("--version").stdout, r"^basport \d+\.\d+\.\d+\n$")

    def test_other_languages_and_binary_files_are_named(self):
        basic = 'Private Sub Form_Load()\n  MsgBox "hi"\nEnd Sub\n'
        self.assert_refused(["check", self.write("a.bas", basic)], "Visual Basic")
        stamp = "' {$STAMP BS2}\nHIGH 1\n"
        self.assert_refused(["check", self.write("b.bas", stamp)], "BASIC Stamp")
        self.assert_refused(["check", self.write("c.bas", bytes(range(256)) * 4)], "binary")
        self.assert_refused(["check", self.write("d.bas", "lorem ipsum\n")], "--dialect")

    def test_a_full_output_is_an_error(self):
        with open("/dev/full", "w") as full:
            done = subprocess.run([BASPORT, "rules"], stdout=full, stderr=subprocess.PIPE)
        self.assertEqual(done.returncode, 2)
        self.assertIn(b"cannot write", done.stderr)


class Formats(BasportTest):
    def test_text_shows_the_line_and_a_caret(self):
        lines = self.basport("check", self.write("a.bas", BAD), status=1).stdout.splitlines()
        self.assertRegex(lines[0], r"^a\.bas:2:6: error: .*nowhere.* \[undefined-name\]$")
        self.assertEqual(lines[1].index("nowhere"), lines[2].index("^"))
        self.assertEqual(lines[-1], "1 error in 1 file.")

    def test_colour_is_off_in_a_pipe_unless_asked_for(self):
        name = self.write("a.bas", BAD)
        self.assertNotIn("\033", self.basport("check", name, status=1).stdout)
        self.assertIn("\033[", self.basport("check", "--color=always", name, status=1).stdout)

    def test_a_program_cannot_steer_the_terminal(self):
        name = self.write("a.bas", "#picaxe 08m2\ngoto nowhere ; \033[2J\n")
        self.assertNotIn("\033", self.basport("check", name, status=1).stdout)

    def test_one_line_each(self):
        done = self.basport("check", "--format=line", self.write("a.bas", BAD), status=1)
        self.assertRegex(done.stdout, r"^a\.bas:2:6: error: [^\n]*\n$")

    def test_github_annotations_escape_the_path(self):
        done = self.basport("check", "--format=github", self.write("a,b%.bas", BAD), status=1)
        self.assertRegex(done.stdout, r"^::error file=a%2Cb%25\.bas,line=2,.*col=6,[^\n]*\n$")

    def test_json_follows_its_schema(self):
        names = [self.write("a.bas", CURLY), self.write("b.bas", "high 1\n"), "gone.bas"]
        report = self.report(*names, ROOT / "samples", status=2)
        validate(report, "reports/schemas/check.json")
        curly, unnamed, gone = report["files"][:3]
        self.assertEqual(curly["diagnostics"][0]["range"]["start"], {"line": 2, "column": 9})
        self.assertEqual([edit["text"] for edit in curly["diagnostics"][0]["fix"]["edits"]], ['"'] * 2)
        self.assertEqual((curly["device_inferred"], unnamed["device_inferred"]), (False, True))
        self.assertIn("No such file", gone["error"])

    def test_standard_input_takes_a_name(self):
        report = self.report("--stdin-name", "lamp.bas", "-", stdin=BAD)
        self.assertEqual(report["files"][0]["path"], "lamp.bas")
        self.assertEqual(report["summary"], {"errors": 1, "warnings": 0, "notes": 0})

    def test_sarif_has_help_related_places_and_fixes(self):
        twice = self.write("a b.bas", CURLY + "again:\nagain:\ngoto again\n")
        done = self.basport("check", "--format=sarif", twice, "gone.bas", status=2)
        log = json.loads(done.stdout)
        run = log["runs"][0]
        self.assertEqual(log["version"], "2.1.0")
        self.assertFalse(run["invocations"][0]["executionSuccessful"])
        results = {result["ruleId"]: result for result in run["results"]}
        helped = {rule["id"] for rule in run["tool"]["driver"]["rules"] if rule["help"]["text"]}
        self.assertEqual(helped, set(results))
        change = results["typographic-character"]["fixes"][0]["artifactChanges"][0]
        self.assertEqual(change["artifactLocation"]["uri"], "a%20b.bas")
        related = results["duplicate-name"]["relatedLocations"][0]
        self.assertEqual(related["physicalLocation"]["region"]["startLine"], 3)

    def test_budgets_show_bars_pins_chains_and_loops(self):
        program = "#picaxe 08m2\nsymbol lamp = C.1\ndo\ngosub blink\nloop\n"
        name = self.write("a.bas", program + "blink:\ntoggle lamp\npause 500\nreturn\n")
        shown = self.basport("check", "--budgets", name).stdout
        self.assertRegex(shown, r"gosub depth.* 1 of 8")
        self.assertRegex(shown, r"6 +C\.1 +lamp +output")
        self.assertRegex(shown, r"50\d(\.\d+)? ms")


class Choosing(BasportTest):
    def test_select_and_ignore_take_rules_and_families(self):
        name = self.write("a.bas", CURLY + "goto nowhere\n")
        self.assertEqual(self.findings("--select=undefined-name", name), [("undefined-name", 3)])
        self.assertEqual(self.findings("--ignore=undefined-name", name), [("typographic-character", 2)])
        self.assertEqual(self.findings("--ignore=language", name), [])

    def test_fail_on_sets_the_least_severity(self):
        name = self.write("a.bas", GOOD + "; basport: ignore syntax-error\nlow C.1\n")
        self.basport("check", name, status=0)
        self.basport("check", "--fail-on=note", name, status=1)
        self.basport("check", "--fail-on=never", self.write("b.bas", BAD), status=0)

    def test_a_comment_silences_its_line_the_next_or_the_file(self):
        lines = [
            "#picaxe 08m2",
            "if b0 = 1 then one ; basport: ignore undefined-name",
            "' basport: ignore undefined-name, because it comes later",
            "",
            "if b0 = 2 then two",
            "if b0 = 3 then three",
        ]
        name = self.write("a.bas", "\n".join(lines))
        self.assertEqual(self.findings("--select=undefined-name", name), [("undefined-name", 6)])
        self.write(name, "\n".join(lines + ["rem basport: ignore-file undefined-name"]))
        self.assertEqual(self.findings("--select=undefined-name", name), [])

    def test_every_dialect_takes_such_comments(self):
        programs = {
            "stickos": "10 // basport: ignore undefined-name\n20 print missing\n",
            "tinybasic": "1 REM basport: ignore-file line-number\n500 PRINT 1\n",
            "piclogo": "to main\nmissing ; basport: ignore undefined-name\nend\n",
        }
        for dialect, text in programs.items():
            with self.subTest(dialect):
                options = ["--dialect", dialect, "--select=undefined-name,line-number"]
                self.assertEqual(self.findings(*options, self.write("a.txt", text)), [])
                loud = self.write("b.txt", text.replace("basport", "bassoon"))
                self.assertNotEqual(self.findings(*options, loud), [])

    def test_a_stale_or_misspelt_comment_gets_a_note(self):
        words = ["gosub-depth", "gosub-dept", "flow", ""]
        text = "#picaxe 08m2\n" + "".join(f"high C.1 ; basport: ignore {word}\n" for word in words)
        found = self.report("--select=unused-suppression", self.write("a.bas", text))
        messages = [item["message"] for item in found["files"][0]["diagnostics"]]
        for message, part in zip(messages, ["remove", "did you mean", "family", "no rule"], strict=True):
            self.assertIn(part, message)


class Folders(BasportTest):
    def paths(self, *words, status=(0, 1)):
        return [file["path"] for file in self.report(*words, status=status)["files"]]

    def test_programs_are_found_in_order_and_the_rest_is_passed_over(self):
        for name in ["b.BAS", "a/z.bas", "c.basinc", "d.txt", "e", ".hidden/f.bas", "g.c"]:
            self.write(name, GOOD)
        self.write("notes.txt", "Buy more resistors.\nAnd a soldering iron.\n")
        self.write("h.logo", "to main\nend\n")
        self.write("i.pl", "to main\nend\n")
        self.assertEqual(self.paths("."), ["a/z.bas", "b.BAS", "c.basinc", "d.txt", "e", "h.logo"])
        self.assertEqual(self.report("i.pl")["files"][0]["dialect"], "piclogo")

    def test_one_bad_file_does_not_stop_the_rest(self):
        self.write("a.bas", b"\0\1\2\3" * 50)
        self.write("b.bas", BAD)
        os.mkfifo(self.folder / "c.bas")
        done = self.basport("check", ".", status=2)
        self.assertIn("b.bas:2:6", done.stdout)
        self.assertEqual(re.findall(r"\w\.bas", done.stderr), ["a.bas", "c.bas"])

    def test_a_link_out_of_the_folder_is_not_followed(self):
        self.write("secret.txt", "#picaxe 08m2\ngoto password\n")
        self.write("class/own.bas", BAD)
        (self.folder / "class/near.bas").symlink_to("own.bas")
        (self.folder / "class/far.bas").symlink_to("../secret.txt")
        done = self.basport("check", "class", status=2)
        self.assertNotIn("password", done.stdout)
        self.assertIn("class/near.bas:2", done.stdout)
        self.assertIn("class/far.bas is a link", done.stderr)

    def test_any_number_of_threads_gives_the_same_output(self):
        for index in range(40):
            self.write(f"{index}.bas", GOOD + "pause 1\n" * index + f"goto label{index}\n")
        alone = self.basport("check", "-j1", ".", status=1).stdout
        self.assertEqual(self.basport("check", "-j", "5", ".", status=1).stdout, alone)
        self.assertTrue(alone.endswith("40 errors in 40 files.\n"))

    def test_a_long_job_shows_progress_on_a_terminal(self):
        for index in range(25):
            self.write(f"{index}.bas", GOOD)
        screen, terminal = os.openpty()
        subprocess.run([BASPORT, "check", self.folder], stdout=subprocess.DEVNULL, stderr=terminal)
        self.assertRegex(os.read(screen, 4000), rb"checking \d+ of 25 files")
        os.close(screen)
        os.close(terminal)


class Lessons(BasportTest):
    def test_blocks_are_checked_at_their_real_places(self):
        lesson = [
            "# Lights",
            "1. Type this:",
            "",
            "   ```picaxe",
            "   high lamp",
            "   pause 100 200",
            "   ```",
            "> ~~~ stickos",
            "> 10 print “hi”",
            "> ~~~",
            "```python",
            "print(“hi”)",
            "```",
            "```basic",
            "Private Sub Click()",
            "```",
        ]
        found = self.report(self.write("a.md", "\r\n".join(lesson)))["files"][0]["diagnostics"]
        starts = [item["range"]["start"] for item in found if item["severity"] != "note"]
        self.assertEqual([start["line"] for start in starts], [6, 9])
        self.assertEqual(starts[1]["column"], 12)

    def test_a_fix_changes_only_the_block(self):
        lesson = "Say “hi”:\r\n\r\n  ```picaxe-08m2\r\n  sertxd ({}hi{})\r\n  ```\r\n"
        self.basport("check", "--fix", self.write("a.md", lesson.format("“", "”")))
        self.assertEqual(self.read("a.md"), lesson.format('"', '"'))
