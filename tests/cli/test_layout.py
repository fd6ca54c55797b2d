"""The project's own shape: the order of its folders, and the links in its manual."""

import re
import unittest

from harness import ROOT

LAYERS = ["program", "rules", "frontend", "simulator", "compare", "analyzer", "translate", "reports", "cli"]


def includes():
    paths = [path for layer in LAYERS for path in (ROOT / layer).rglob("*.[ch]")]
    pattern = re.compile(r'^#include "(.+/.+)"', re.MULTILINE)
    return {str(path.relative_to(ROOT)): pattern.findall(path.read_text()) for path in paths}


class Layout(unittest.TestCase):
    def test_a_folder_includes_only_those_above_it(self):
        for path, headers in includes().items():
            allowed = LAYERS[: LAYERS.index(path.split("/")[0]) + 1]
            for header in headers:
                self.assertIn(header.split("/")[0], allowed, path)

    def test_no_header_leads_back_to_itself(self):
        left = includes()
        while ends := [path for path, headers in left.items() if not left.keys() & headers]:
            for path in ends:
                del left[path]
        self.assertEqual(left, {})

    def test_every_link_in_the_manual_leads_somewhere(self):
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
            prose = re.sub(r"(?s)```.*?```|`[^`]*`", "", page.read_text())
            for link in re.findall(r"\]\((?!https?:)([^)#]+)", prose):
                self.assertTrue((page.parent / link).exists(), f"{page.name}: {link}")
