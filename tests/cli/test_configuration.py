"""basport.json and baselines."""

import json

from harness import BasportTest, validate

BAD = "#picaxe 08m2\ngoto nowhere\n"


class Configuration(BasportTest):
    def configure(self, content, name="basport.json"):
        validate(content, "rules/schemas/configuration.json")
        return self.write(name, content)

    def devices(self, *words):
        return {file["path"]: file["device"] for file in self.report(*words)["files"]}

    def test_the_nearest_file_its_overrides_and_then_the_flags_decide(self):
        overrides = [{"paths": ["old/**"], "device": "picaxe-18x"}]
        self.configure({"format": 1, "device": "picaxe-08m2", "overrides": overrides})
        self.configure({"device": "20x2"}, "own/basport.json")
        for name in ["a.bas", "old/deep/b.bas", "own/c.bas"]:
            self.write(name, "pause 1\n")
        self.assertEqual(list(self.devices(".").values()), ["picaxe-08m2", "picaxe-18x", "picaxe-20x2"])
        self.assertEqual(set(self.devices("--device=14m2", ".").values()), {"picaxe-14m2"})
        self.assertEqual(self.devices("--config=own/basport.json", "a.bas"), {"a.bas": "picaxe-20x2"})
        self.assertTrue(self.report("--no-config", "a.bas")["files"][0]["device_inferred"])

    def test_severities_go_by_rule_and_by_family(self):
        name = self.write("a.bas", BAD)
        self.configure({"severities": {"language": "note"}})
        self.assertEqual(self.report(name, status=0)["summary"]["notes"], 1)
        self.configure({"severities": {"language": "note", "undefined-name": "warning"}})
        self.assertEqual(self.report(name, status=1)["summary"]["warnings"], 1)
        self.configure({"severities": {"undefined-name": "off"}})
        self.assertEqual(self.findings(name, notes=True), [])

    def test_excluded_files_are_passed_over_even_when_named(self):
        self.configure({"exclude": ["drafts/", "*.old.bas", "/top.bas"]})
        names = ["drafts/a.bas", "x/drafts/b.bas", "x/c.old.bas", "top.bas", "x/top.bas"]
        for name in names:
            self.write(name, BAD)
        self.assertEqual(list(self.devices(".")), ["x/top.bas"])
        self.assertEqual(list(self.devices(*names)), ["x/top.bas"])

    def test_includes_and_defines_reach_the_preprocessor(self):
        self.write("lib/pins.basinc", "symbol lamp = C.1\n")
        name = self.write("src/a.bas", '#picaxe 08m2\n#include "pins.basinc"\nhigh lamp\npause GAP\n')
        self.assertNotEqual(self.findings(name), [])
        self.configure({"includes": "lib", "defines": ["GAP=5"]})
        self.assertEqual(self.findings(name), [])

    def test_a_fault_is_refused_with_its_place(self):
        name = self.write("a.bas", BAD)
        faults = {
            '{\n  "devise": "picaxe-08m2"\n}': ["basport.json:2:3", "did you mean 'device'"],
            '{"device": "picaxe-99"}': ["basport.json", "unknown device"],
            '{"severities": {"gosub-dept": "off"}}': ["basport.json", "'gosub-depth'"],
            '{"severities": {"gosub-depth": "loud"}}': ["basport.json:1", "warning"],
            '{"format": 2}': ["basport.json:1", "format"],
            '{"includes": ["../.."]}': ["basport.json", "outside"],
            '{"device": ': ["basport.json:1"],
        }
        for text, parts in faults.items():
            self.write("basport.json", text)
            message = self.basport("check", name, status=2).stderr
            for part in parts:
                self.assertIn(part, message)


class Baseline(BasportTest):
    def check(self, *words, status):
        return self.basport("check", "--baseline=known.json", *words, status=status)

    def test_only_new_findings_fail_and_lines_may_move(self):
        name = self.write("src/a.bas", BAD)
        self.assertIn("--update-baseline", self.check(name, status=2).stderr)
        self.check("--update-baseline", name, status=0)
        validate(json.loads(self.read("known.json")), "rules/schemas/baseline.json")
        self.write(name, BAD.replace("goto ", "pause 1\n\n  goto   "))
        self.assertIn("1 more in the baseline", self.check(name, status=0).stdout)
        self.write(name, BAD + "again: goto elsewhere\n")
        self.assertEqual(
            self.findings("--baseline=known.json", "--select=language", name), [("undefined-name", 3)]
        )

    def test_an_update_keeps_the_files_that_it_did_not_check(self):
        self.check("--update-baseline", self.write("b.bas", BAD), status=0)
        self.check("--update-baseline", self.write("a.bas", BAD), status=0)
        self.check(".", status=0)

    def test_format_1_opens(self):
        entry = {"path": "a.bas", "rule": "division-by-zero", "text": "print 1%0"}
        self.write("known.json", {"format": 1, "findings": [entry]})
        self.check(self.write("a.bas", "10 dim n\n30 print 1%0\n"), status=0)
        self.check(self.write("a.bas", "10 print 1%0\n20 print 1%0\n"), status=1)
