"""Translating Markdown."""

import json
import re

from harness import ROOT, BasportTest, validate


def block(program, tag="picaxe"):
    return f"```{tag}\n{program}\n```\n"


def without_blocks(text):
    return re.sub(r"```\w[^`]*```", "", text)


class LessonTest(BasportTest):
    def port(self, lesson, *words, target="stickos", status=0):
        """The result, and the lesson's entry in the report."""
        self.write("a.md", lesson)
        words = "--to", target, "a.md", "-o", "b.md", "--report", "r.json", *words
        self.basport("translate", *words, status=status)
        report = json.loads(self.read("r.json"))
        validate(report, "reports/schemas/translation.json")
        return (self.folder / "b.md").read_bytes(), report["files"][0]

    def test_only_the_blocks_and_their_tags_change(self):
        head = b"\xef\xbb\xbf# Caf\xc3\xa9  \r\n\r\n```c\r\nhigh();\r\n```\r\n1. Type:\r\n\r\n   ~~~"
        tail = b"   ~~~\r\n\r\nThe end.\t"
        result, _ = self.port(head + b"picaxe title=x\r\n   pause 20\r\n" + tail)
        self.assertTrue(result.startswith(head + b"stickos title=x\r\n"), result)
        self.assertTrue(result.endswith(b"sleep 20 ms\r\n" + tail), result)
        for line in result[len(head) : -len(tail)].split(b"\n")[1:-1]:
            self.assertRegex(line, rb"^(   +\d.*)?\r$")

    def test_a_quoted_block_stays_quoted_and_a_code_page_is_kept(self):
        result, _ = self.port(b"caf\xe9\n> ```picaxe\n> pause 20\n> ```\n")
        first, *rest = result.splitlines()
        self.assertEqual(first, b"caf\xe9")
        self.assertEqual({line[:1] for line in rest}, {b">"})

    def test_the_tag_names_the_device_where_the_dialect_would_not_do(self):
        result, _ = self.port(block("pause 20"), target="stickos-mcf52221")
        self.assertTrue(result.startswith(b"```stickos-mcf52221\n"))

    def test_blocks_for_the_target_or_in_other_languages_stay(self):
        lesson = block("10  print 1", "stickos") + block("Dim x As Integer\nEnd Sub", "vb")
        self.assertEqual(self.port(lesson)[0].decode(), lesson)

    def test_blocks_share_a_pin_map_that_suits_them_all(self):
        programs = "#picaxe 08m2\nhigh C.2", "high C.1", "pwmout C.2, 99, 200\nstop"
        result, file = self.port("".join(map(block, programs)))
        first, second, third = re.findall(r"as pin (\w+)", result.decode())
        self.assertEqual(first, third)
        self.assertNotEqual(first, second)
        self.assertEqual(file["pins"], {"C.2": first, "C.1": second})

    def test_an_excerpt_borrows_the_names_of_earlier_blocks(self):
        names = "#picaxe 08m2\nsymbol short = 30\nsymbol long = short * 3\nsymbol led = C.1\nhigh led"
        result, file = self.port(block(names) + block("high led\npause long"))
        self.assertIn(b"let led = 1", result.split(b"```stickos")[2])
        self.assertEqual([file["status"], file["verification"]["result"]], ["exact", "same"])
        [line] = file["lines"][9]["output"]
        self.assertIn(b"sleep", result.splitlines()[line - 1])

    def test_an_excerpt_is_not_blamed_for_names_that_no_block_has(self):
        _, file = self.port(block("gosub beep\npause 20"), status=(0, 1))
        self.assertNotIn("undefined-name", {item["rule"] for item in file["diagnostics"]})

    def test_a_block_that_cannot_be_read_stays_and_is_reported_at_its_line(self):
        broken = "Text\n\n" + block("high (")
        result, file = self.port(broken + block("pause 20"), status=1)
        self.assertTrue(result.decode().startswith(broken + "```stickos"))
        self.assertEqual({item["range"]["start"]["line"] for item in file["diagnostics"]}, {4})

    def test_too_many_blocks_are_refused(self):
        self.write("a.md", block("pause 1") * 1001)
        done = self.basport("translate", "--to", "stickos", "a.md", status=2)
        self.assertIn("more than 1000 programs", done.stderr)

    def test_prose_that_names_what_changed_is_listed(self):
        prose = "Wire C.1, not C.2 or ABC.1.\nThe `pause` is a pause. Use sertxd, and `for`.\n"
        program = '#picaxe 08m2\nhigh C.1\npause 9\nfor b0 = 1 to 2\nsertxd ("a")\nnext'
        _, file = self.port(prose + block(program))
        places = [
            tuple(item["range"]["start"].values())
            for item in file["diagnostics"]
            if item["rule"] == "stale-prose"
        ]
        self.assertEqual(places, [(1, 6), (2, 6), (2, 29)])

    def test_the_sample_course_ports_to_two_other_boards(self):
        course = ROOT / "samples/course"
        for target in ("stickos", "tinybasic"):
            self.basport("translate", "--to", target, course, "-o", target, "--report", "r.json")
            files = json.loads(self.read("r.json"))["files"]
            self.assertEqual([file["verification"]["result"] for file in files], ["same"] * 3)
            self.assertEqual(self.findings(target), [])
            for lesson in course.glob("*.md"):
                result = self.read(f"{target}/{lesson.name}")
                self.assertNotIn("```picaxe", result)
                self.assertEqual(without_blocks(result), without_blocks(lesson.read_text()))
