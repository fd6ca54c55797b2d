"""The files that lessons link to come along when a folder is translated."""

import os

from harness import BasportTest

BLOCK = "```picaxe\npause 500\n```\n"


class Attachments(BasportTest):
    def port(self, prose, output="out", target="stickos", status=0):
        self.write("in/unit/a.md", f"{prose}\n\n{BLOCK}")
        return self.basport("translate", "--to", target, "in", "-o", output, status=status).stderr

    def copies(self):
        out = self.folder / "out"
        return {str(path.relative_to(out)) for path in out.rglob("*") if path.is_file()} - {"unit/a.md"}

    def test_every_form_of_link_is_followed(self):
        links = {
            "unit/a.png": '![a](a.png "A title") and [again](./a.png)',
            "art/b.png": "[![b](../art/b.png?raw=true)](https://example.org/c.png)",
            "unit/c d.pdf": "[c](c%20d.pdf#page=2)",
            "unit/e f.svg": "![e](<e f.svg>)",
            "unit/g(1).jpg": "(see ![g](g(1).jpg))",
            "unit/h_i.gif": "![h](h\\_i.gif)",
            "unit/notes.txt": "[notes]: notes.txt 'Notes'",
            "unit/.assets/j.png": '<img width=9\nSRC=".assets/j.png">',
            "unit/k.zip": "<a href=k.zip>k</a>",
        }
        for name in links:
            self.write(f"in/{name}", name)
        self.assertNotIn("links to", self.port("\n".join(links.values())))
        self.assertEqual({name: self.read(f"out/{name}") for name in self.copies()}, {n: n for n in links})

    def test_what_is_no_link_to_a_file_is_passed_over(self):
        self.write("in/unit/a.png", "a")
        prose = "`![a](a.png)` [top](#top) [m](mailto:a.png) [all](..)\n[^1]: a.png\n~~~\n![a](a.png)\n~~~\n[]("
        self.assertNotIn("links to", self.port(prose + ") <b>Set</b> data=5"))
        self.assertEqual(self.copies(), set())

    def test_size_is_no_limit(self):
        self.write("in/unit/large.png", "x" * 3_000_000)
        self.write("in/unit/empty.png", "")
        self.port("![](large.png) ![](empty.png)")
        self.assertEqual([len(self.read(f"out/unit/{name}.png")) for name in ("large", "empty")], [3_000_000, 0])

    def test_only_regular_files_of_the_course_are_copied(self):
        for name in "private.png", "in/.git/config", "in/unit/real.png":
            self.write(name, name)
        unit = self.folder / "in/unit"
        (unit / "away.png").symlink_to("../../private.png")
        (unit / "alias.png").symlink_to("real.png")
        os.mkfifo(unit / "pipe.png")
        said = self.port("[](../../private.png) [](away.png) [](../.git/config) [](alias.png) [](pipe.png) [](no.png)")
        self.assertEqual(self.copies(), {"unit/alias.png"})
        self.assertEqual(said.count("outside the course"), 3)
        self.assertIn("pipe.png, which is not copied: it is not a regular file", said)
        self.assertIn("in/unit/a.md links to no.png, which is not copied: it does not exist", said)

    def test_a_linked_program_is_translated_and_not_copied(self):
        self.write("in/unit/p.bas", "#picaxe 08m2\npause 500\n")
        self.assertNotIn("links to", self.port("[p](p.bas) [self](a.md)"))
        self.assertIn("sleep", self.read("out/unit/p.bas"))
        self.assertIn("its translation is p.logo", self.port("[p](p.bas)", "logo", "piclogo"))

    def test_no_copy_replaces_a_source(self):
        self.write("in/a.png", "outer")
        self.write("in/in/a.png", "inner")
        self.assertIn("would replace a source", self.port("![](../in/a.png)", ".", status=2))
        self.assertEqual(self.read("in/a.png"), "outer")
        self.assertIn("would replace a source", self.port("![](../a.png) ![](../in/a.png)", "in/in", status=2))
        self.assertEqual(self.read("in/in/a.png"), "inner")

    def test_no_copy_leaves_the_output_folder(self):
        self.write("in/art/a.png", "new")
        self.write("other/a.png", "old")
        self.write("out/unit/a.md", "")
        (self.folder / "out/art").symlink_to("../other")
        self.assertIn("out of the output folder", self.port("![](../art/a.png)", status=2))
        self.assertEqual(self.read("other/a.png"), "old")
