"""Past a limit basport refuses and names it; and a stranger's program reads no file but its own."""

import os

from harness import BasportTest

HEAD = "#picaxe 28x2\n"


class Limits(BasportTest):
    def assert_refused(self, text, *parts, dialect=None):
        options = ["--dialect", dialect] if dialect else []
        message = self.basport("check", *options, self.write("a.bas", text), status=2).stderr
        for part in ("limit", *parts):
            self.assertIn(part, message)

    def test_file_size(self):
        self.assert_refused("pause 1\n" * 300_000, "2 MiB")

    def test_line_length(self):
        self.assert_refused(HEAD + "b0 = 1" + " + 1" * 3000, "line 2", "10000")

    def test_nested_blocks(self):
        self.assert_refused(HEAD + "do\n" * 50_000 + "loop\n" * 50_000, "200")
        self.assert_refused("if 1 then\n" * 50_000 + "endif\n" * 50_000, "200", dialect="stickos")
        self.assert_refused("to a\n" + "loop [\n" * 50_000 + "]\n" * 50_000, "200", dialect="piclogo")

    def test_nested_brackets(self):
        deep = "(" * 4000 + "1" + ")" * 4000
        self.assertEqual(self.findings(self.write("b.bas", f"10 print {deep}\n")), [("line-too-long", 1)])
        self.assert_refused(f"to a\nprint {deep}\nend\n", dialect="piclogo")

    def test_a_file_that_includes_itself(self):
        self.assert_refused(HEAD + '#include "a.bas"\n' * 2, "32", "include")

    def test_macros_that_double(self):
        steps = "".join(f"#define A{n + 1} A{n} : A{n}\n" for n in range(40))
        self.assert_refused(HEAD + "#define A0 pause 1\n" + steps + "A40\n")

    def test_a_megabyte_of_prose(self):
        prose = "It was a dark and stormy night, and the rain fell (in torrents).\n" * 16_000
        self.assertIn("--dialect", self.basport("check", self.write("b.bas", prose), status=2).stderr)
        for dialect in ["picaxe", "stickos", "tinybasic", "piclogo"]:
            with self.subTest(dialect):
                self.assert_refused(prose, dialect=dialect)

    def test_statements(self):
        self.assert_refused(HEAD + "inc b0\n" * 130_000, "120000")
        self.assert_refused(HEAD + "pinsB = b0\n" * 20_000, "120000")
        self.assert_refused("end\n" * 130_000, "120000", dialect="stickos")
        self.assert_refused("to main\n" + "cr\n" * 130_000 + "end\n", "120000", dialect="piclogo")
        long = self.write("b.bas", HEAD + "inc b0\n" * 41_000)
        self.assertIn("limit of 40000", self.basport("translate", "--to=stickos", long, status=2).stderr)

    def test_findings(self):
        self.assert_refused(HEAD + "goto nowhere\n" * 6000, "5000")


class Includes(BasportTest):
    def setUp(self):
        super().setUp()
        self.write("secret.txt", "the password is swordfish\n")
        self.write("project/lib/own.basinc", "symbol lamp = B.1\nhigh lamp\n")

    def include(self, name, *options, status):
        self.write("project/src/a.bas", f'{HEAD}#include "{name}"\n')
        done = self.basport("check", *options, "project/src/a.bas", status=status)
        self.assertNotIn("swordfish", done.stdout + done.stderr)
        return done.stderr

    def test_they_stay_within_the_folder_or_the_repository(self):
        self.assertIn("../lib/own.basinc", self.include("../lib/own.basinc", status=2))
        self.include(r"..\LIB\Own.basinc", "-Iproject/lib", status=0)
        self.write("project/.git/config", "the password is swordfish\n")
        self.include("../lib/own.basinc", status=0)
        (self.folder / "project/src/link.basinc").symlink_to("../../secret.txt")
        for name in ["../../secret.txt", self.folder / "secret.txt", "link.basinc", "../.git/config"]:
            self.assertIn(f'"{name}"', self.include(name, status=2))

    def test_a_pipe_is_not_opened(self):
        (self.folder / "project/src").mkdir()
        os.mkfifo(self.folder / "project/src/pipe")
        self.assertIn("pipe, not a regular file", self.include("pipe", status=2))
        self.assertIn("/dev/zero", self.include("/dev/zero", status=2))
