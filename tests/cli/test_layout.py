"""The project's own shape: the order of its folders, and the links in its manual."""

import re
import unittest

from harness import ROOT

LAYERS = "include host program rules frontend simulator compare analyzer translate reports library cli".split()

STANDARD_HEADERS = """assert ctype errno float inttypes limits math setjmp stdalign stdarg stdbool stddef stdint
    stdio stdlib stdnoreturn string jansson tree_sitter/api""".split()


def sources(*but):
    paths = [path for layer in LAYERS if layer not in but for path in (ROOT / layer).rglob("*.[ch]")]
    return {str(path.relative_to(ROOT)): path.read_text() for path in paths}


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

    def test_only_a_platform_folder_includes_system_headers(self):
        for path, text in sources().items():
            if not re.match(r"host/\w+/", path):
                for header in re.findall(r"(?m)^#include <(.+)\.h>", text):
                    self.assertIn(header, STANDARD_HEADERS, path)

    def test_the_library_reaches_the_system_only_through_the_host_that_it_is_given(self):
        direct = re.compile(r"\b(?:basport_system_host|(?:fopen|puts|host_\w+)(?=\())")
        for path, text in sources("include", "host", "cli").items():
            used = [name for name in direct.findall(text) if not name.startswith("host_regex_")]
            self.assertEqual(used, [], path)

    def test_no_header_leads_back_to_itself(self):
        left = includes()
        while ends := [path for path, headers in left.items() if not left.keys() & headers]:
            for path in ends:
                del left[path]
        self.assertEqual(left, {})

    def test_no_module_depends_on_itself_through_others(self):
        left = {}
        for path, headers in includes().items():
            left.setdefault(path[:-2], set()).update(header[:-2] for header in headers if header[:-2] != path[:-2])
        while ends := [module for module, used in left.items() if not left.keys() & used]:
            for module in ends:
                del left[module]
        self.assertEqual(sorted(left), [])

    def test_no_type_name_is_in_two_headers(self):
        pattern = re.compile(r"(?m)^(?:\} |typedef [^;(]*\b|typedef ARRAY.*\) |RECORD\()([A-Z]\w+)[;,]")
        homes = {}
        for path, text in sources().items():
            for name in pattern.findall(text) if path.endswith(".h") else []:
                self.assertEqual(homes.setdefault(name, path), path, name)
        self.assertIn("Statement", homes)

    def test_only_loaders_reports_and_commands_use_jansson(self):
        loaders = ("simulator/stimulus_file.c", "compare/trace_file.c")
        for path, text in sources("rules", "reports", "library", "cli").items():
            if path not in loaders:
                self.assertNotRegex(text, r"\bjson_|jansson|rules/value\.h", path)

    def test_no_pass_or_emitter_recognises_a_variable_by_its_name(self):
        pattern = r'string_\w+\(\(?\*?[\w>-]*(variable|array|memory|base)\)?->name, "'
        for folder in ["passes", "emit"]:
            for path in (ROOT / "translate" / folder).rglob("*.c"):
                self.assertIsNone(re.search(pattern, path.read_text()), path)

    def test_every_link_in_the_manual_leads_somewhere(self):
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
            prose = re.sub(r"(?s)```.*?```|`[^`]*`", "", page.read_text())
            for link in re.findall(r"\]\((?!https?:)([^)#]+)", prose):
                self.assertTrue((page.parent / link).exists(), f"{page.name}: {link}")
