"""However a program was saved or cut short, it is read."""

import re

from harness import ROOT, BasportTest

SAMPLES = sorted(path for path in ROOT.glob("samples/*/*") if path.suffix in (".bas", ".logo"))

FORMS = {
    "marked": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-big": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16-unmarked": lambda text: text.encode("utf-16-le"),
    "code-page": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "mixed": lambda text: text.replace("\n", "\r\n", 3).encode(),
    "unended": lambda text: text.rstrip("\n").encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
    "nul": lambda text: text.encode() + b"\0\0",
}
FAULTY_LINES = {
    "picaxe": 'sertxd ("é") : goto nowhere\n',
    "stickos": '9000 print "é", missing\n',
    "tinybasic": '120 PRINT "é"; GOTO\n',
    "piclogo": "to other ; é\nmissing\nend\n",
}


def outcome(file):
    places = [(item["rule"], item["range"]) for item in file["diagnostics"]]
    return file["dialect"], file["device"], places


class Variants(BasportTest):
    def test_every_form_gives_the_findings_of_the_clean_file(self):
        for sample in SAMPLES:
            with self.subTest(sample):
                text = sample.read_text() + FAULTY_LINES.get(sample.parent.name, "")
                names = [self.write(f"{form}.txt", save(text)) for form, save in FORMS.items()]
                clean, *others = self.report(self.write("clean", text), *names, status=1)["files"]
                for other in others:
                    self.assertEqual(outcome(other), outcome(clean), other["path"])

    def test_letter_case_does_not_matter_where_the_device_ignores_it(self):
        for sample in SAMPLES:
            if sample.parent.name in ("picaxe", "faulty", "tinybasic"):
                text = sample.read_text()
                keywords = re.sub(r"[A-Z]{2,}", lambda word: word[0].lower(), text)
                other = keywords if sample.parent.name == "tinybasic" else text.upper()
                clean, changed = self.report(sample, self.write("a.bas", other))["files"]
                self.assertEqual(outcome(changed), outcome(clean), sample)

    def test_a_named_code_page_is_used(self):
        name = self.write("a.bas", "#picaxe 08m2\ngoto nowhere ; čtení\n".encode("cp1250"))
        self.assertIn("čtení", self.basport("check", "--encoding=windows-1250", name, status=1).stdout)

    def test_pasted_text_is_read_as_what_was_meant(self):
        name = self.write("a.bas", "#picaxe 08m2\nb0\u00a0= 9 – 2 ‘ take two\nsertxd (“=”, #b0)\n")
        self.assertEqual({rule for rule, _ in self.findings(name)}, {"typographic-character"})
        self.assertEqual(self.findings(self.write("b.bas", '#picaxe 08m2\nsertxd ("“–”") ; ’\n')), [])


class Prefixes(BasportTest):
    def test_every_prefix_of_every_sample_is_checked(self):
        for number, sample in enumerate(SAMPLES):
            with self.subTest(sample):
                text = sample.read_bytes()
                for length in range(len(text)):
                    self.write(f"{number}/{length}.bas", text[:length])
                dialect = self.report(sample)["files"][0]["dialect"]
                done = self.basport("check", "--dialect", dialect, number, status=(0, 1))
                self.assertIn(f"in {len(text)} files", done.stdout.splitlines()[-1])
