"""Rule files: the user's parts, boards, changes and house rules, and those that are built in."""

import json
import re

from harness import ROOT, BasportTest, validate

MANUAL = (ROOT / "docs/rule-files.md").read_text()
BOARD, PART, LIMIT, SEVERITIES, HOUSE_RULE = re.findall(r"(?s)```json\n(.*?)```", MANUAL)

THREE_CALLS_DEEP = """#picaxe 08m2
gosub one
end
one: gosub two : return
two: gosub three : return
three: high C.1 : return
"""


def device(**keys):
    return {"format": 1, "device": "mine", "extends": "picaxe-08m2", **keys}


def checks(name, **row):
    return {"format": 1, "checks": {name: row}}


def house_rule(query, dialect="picaxe"):
    return checks("house", dialect=dialect, query=query, message="not here")


class RuleFileTest(BasportTest):
    def found(self, rule_file, program, *words):
        self.write("rules/mine.json", rule_file)
        return self.findings("--rules", "rules", *words, self.write("main.bas", program))

    def described(self, name, *folders):
        words = [word for folder in folders or ["rules"] for word in ("--rules", folder)]
        return json.loads(self.basport("devices", "--format", "json", *words, name).stdout)


class Devices(RuleFileTest):
    def test_a_board_reserves_a_pin_for_its_job(self):
        on_board = "--device", "robot-board"
        self.assertEqual(self.found(BOARD, "high C.2\n", *on_board), [("pin-conflict", 1)])
        self.assertEqual(self.found(BOARD, "high C.1\n", *on_board), [])
        self.assertEqual(self.found(BOARD, "high C.2\n", "--device", "picaxe-08m2"), [])

    def test_a_board_accepts_the_directive_of_its_part(self):
        found = self.found(BOARD, "#picaxe 08m2\nhigh C.2\n", "--device", "robot-board")
        self.assertEqual(found, [("pin-conflict", 2)])

    def test_a_translation_leaves_a_reserved_pin_free(self):
        self.write("rules/board.json", BOARD)
        source = self.write("main.bas", "1 DOUT 1,2; DOUT 1,3\n")
        words = "translate", "--rules", "rules", "--to", "robot-board", "--report", "report.json"
        self.basport(*words, source)
        pins = json.loads(self.read("report.json"))["files"][0]["pins"]
        self.assertEqual(sorted(pins.values()), ["C.1", "C.4"])
        self.assertIn("C.2 is also the piezo", self.basport(*words, "--pin", "D3=C.2", source).stderr)

    def test_a_new_part_adds_and_removes_pins(self):
        program = "10 dim a as pin pta0 for analog output\n20 dim b as pin an7 for digital input\n"
        found = self.found(PART, program, "--device", "stickos-small")
        self.assertEqual([line for _, line in found], [2])

    def test_a_changed_limit_holds_for_a_built_in_part(self):
        self.assertEqual(self.findings(self.write("main.bas", THREE_CALLS_DEEP)), [])
        self.assertEqual([rule for rule, _ in self.found(LIMIT, THREE_CALLS_DEEP)], ["gosub-depth"])

    def test_a_changed_family_reaches_its_parts(self):
        family = {"format": 1, "family": "picaxe-m2", "limits": {"gosub_depth": 2}}
        self.assertEqual([rule for rule, _ in self.found(family, THREE_CALLS_DEEP)], ["gosub-depth"])

    def test_files_may_extend_each_other_in_any_order_and_the_last_folder_wins(self):
        self.write("first/a.json", device(device="child", extends="mine"))
        self.write("first/b.json", device(limits={"gosub_depth": 3, "for_depth": 3}))
        self.write("second/a.json", {"format": 1, "device": "mine", "limits": {"for_depth": 5}})
        limits = self.described("child", "first", "second")["devices"][0]["limits"]
        self.assertEqual((limits["gosub_depth"], limits["for_depth"]), (3, 5))

    def test_the_configuration_names_the_folder(self):
        self.write("rules/board.json", "\ufeff" + BOARD.replace("\n", "\r\n"))
        self.write("rules/notes.txt", "not a rule file")
        self.write("basport.json", {"rules": "rules", "device": "robot-board"})
        self.assertEqual(self.findings(self.write("main.bas", "low C.2\n")), [("pin-conflict", 1)])

    def test_devices_lists_and_draws(self):
        self.write("rules/board.json", BOARD)
        listed = self.basport("devices", "--rules", "rules", "picaxe").stdout
        self.assertIn("robot-board", listed)
        self.assertNotIn("tinybasro", listed)
        self.assertIn("tinybasro", self.basport("devices").stdout)
        sheet = self.basport("devices", "--rules", "rules", "robot-board").stdout
        self.assertIn("C.3 |4     5| C.2", sheet)
        self.assertIn("reserved: the piezo", sheet)
        self.assertIn("'tinybasro'", self.basport("devices", "tinybasr", status=2).stderr)


class Checks(RuleFileTest):
    def test_a_severity_is_raised_or_turned_off(self):
        program = "#picaxe 08m2\nsymbol spare = b0\nend\nhigh C.1\n"
        self.assertEqual(self.findings(self.write("main.bas", program)), [("unreachable-code", 4)])
        self.assertEqual(self.found(SEVERITIES, program), [("unused-name", 2)])

    def test_a_house_rule_is_a_check_like_any_other(self):
        program = "#picaxe 08m2\ntop: toggle C.1 ; goto\npause 9\nif pinC.3 = 1 then GOTO top\ngoto top\n"
        self.assertEqual(self.found(HOUSE_RULE, program), [("no-goto", 4), ("no-goto", 5)])
        self.assertEqual(self.found(HOUSE_RULE, program, "--ignore", "no-goto"), [])
        explained = self.basport("explain", "--rules", "rules", "no-goto").stdout
        self.assertIn("This week is about loops.", explained)
        self.assertIn("no goto in this exercise", self.basport("rules", "--rules", "rules").stdout)

    def test_a_house_rule_keeps_to_its_dialect(self):
        self.assertEqual(self.found(HOUSE_RULE, "1 DELAY 9\n2 GOTO 1\n"), [])

    def test_predicates(self):
        program = "; 123\npause 5\npause 500\nb0 = b0 + 7\nsertxd (#b0)\n"
        for query, lines in [
            ('((number) @n (#match? @n "^[0-9]{3}"))', [3]),
            ('((number) @n (#not-any-of? @n "5" "7"))', [3]),
            ('(command (identifier) @name (arguments (number) @finding) (#eq? @name "PAUSE"))', [2, 3]),
            ("(assignment (identifier) @a (expression (identifier) @b) (#eq? @a @b))", [4]),
        ]:
            with self.subTest(query):
                found = self.found(house_rule(query), program)
                self.assertEqual(found, [("house", line) for line in lines])

    def test_explain_and_rules_tell_of_every_check(self):
        names = [rule["name"] for rule in json.loads(self.basport("rules", "--format", "json").stdout)["rules"]]
        self.assertIn("gosub-depth", names)
        listed = self.basport("rules").stdout
        self.assertEqual([name for name in names if name not in listed], [])
        self.assertIn("gosub", self.basport("explain", "gosub-depth").stdout)
        self.assertIn("'gosub-depth'", self.basport("explain", "gosub-dept", status=2).stderr)
        self.assertIn("basport rules", self.basport("explain", "zzzzzzzz", status=2).stderr)


class Refusals(RuleFileTest):
    def assert_refused(self, rule_file, cause, marked=None):
        """`marked` is the text at which the reported place must stand."""
        text = self.read(self.write("rules/mine.json", rule_file))
        error = self.basport("check", "--rules", "rules", self.write("a.bas", "end\n"), status=2).stderr
        place = re.search(r"rules/mine\.json:(\d+):(\d+): ", error)
        self.assertTrue(place, error)
        self.assertIn(cause, error)
        if marked:
            line = text.splitlines()[int(place[1]) - 1]
            self.assertTrue(line[int(place[2]) - 1 :].startswith(f'"{marked}"'), error)

    def test_unknown_keys_are_named(self):
        for rule_file, key, meant in [
            (device(limit={}), "limit", "limits"),
            (device(limits={"gosub_dept": 2}), "gosub_dept", "gosub_depth"),
            (device(facts={"system_pin": {}}), "system_pin", "system_pins"),
            (device(pins={"C.2": {"reserve": "piezo"}}), "reserve", "reserved"),
            (checks("unused-name", severty="off"), "severty", "severity"),
        ]:
            with self.subTest(key):
                self.assert_refused(rule_file, f"unknown key '{key}'; did you mean '{meant}'", key)

    def test_bad_values(self):
        for rule_file, cause, marked in [
            (device(format=2), "must be 1, not 2", "format"),
            (device(clock="fast"), "'fast' is not a frequency", "clock"),
            (device(limits={"gosub_depth": -1}), "at least 0", "gosub_depth"),
            (device(limits={"task_count": 900}), "at most", "task_count"),
            (device(facts={"ram": [[1]]}), "at least 2 items", None),
            (device(pins={"C.2": {"leg": "five"}}), "expected integer or null, found string", "leg"),
            (device(pins={"C.2": {"can": "fly"}}), "'fly' is not a list of", "can"),
            (device(pins={"C.9": {"reserved": "x"}}), "unknown pin 'C.9'", "C.9"),
            (device(extends="picaxe-08m3"), "unknown device 'picaxe-08m3'", "extends"),
            (device(extends="mine"), "extends itself", "extends"),
            (device(device="picaxe-14m2"), "is built in", "extends"),
            (device(dialect="cobol"), "unknown dialect 'cobol'", "dialect"),
            ({"format": 1, "device": "mine"}, "must extend a part or a family", "device"),
            (device(dialect="stickos"), "a family of its dialect", "device"),
            (device(clock=None), "needs a clock", "clock"),
            ({"format": 1}, "needs the key 'device', 'family' or 'checks'", None),
            ({"device": "mine"}, "the key 'format' is missing", None),
            ([], "expected object, found array", None),
            ('{"format": 1,\n "device": }', ":2:", None),
            ('{"format": 1, "format": 1}', "duplicate", None),
            ("", ":1:", None),
            (checks("unused-nam", severity="off"), "did you mean 'unused-name'", "unused-nam"),
            (checks("unused-name", severity="loud"), "'loud' is not error, warning", "severity"),
            (checks("unused-name", query="(number) @n"), "a name of its own", "unused-name"),
            (checks("house", query="(number) @n"), "needs a 'dialect'", "house"),
            (house_rule("(number) @n", "picax"), "did you mean 'picaxe'", "house"),
        ]:
            with self.subTest(cause):
                self.assert_refused(rule_file, cause, marked)

    def test_bad_queries(self):
        for query, cause in [
            ("(numbr) @n", "unknown node type 'numbr'"),
            ("((number) @n", "ends too soon"),
            ("(number (command)) @n", "no tree has this shape"),
            ("(number)", "needs a capture"),
            ('((number) @n (#like? @n "1"))', "unknown predicate #like?"),
            ("((number) @n (#eq? @n))", "takes a capture and then a value"),
            ('((number) @n (#match? @n "("))', "is not a regular expression"),
            ('((number) @n (#match? @n "1" "2"))', "one regular expression"),
            ("(" * 5000, "passes the limit"),
        ]:
            with self.subTest(cause):
                self.assert_refused(house_rule(query), cause, "query")

    def test_a_missing_folder(self):
        error = self.basport("rules", "--rules", "nowhere", status=2).stderr
        self.assertIn("nowhere: cannot read the rule folder", error)


class BuiltIn(BasportTest):
    def test_every_file_fits_its_schema(self):
        schemas = {"checks": "checks", "commands": "commands", "devices": "device", "dialects": "dialect"}
        paths = [path for path in ROOT.glob("rules/*/*.json") if path.parent.name != "schemas"]
        self.assertEqual({path.parent.name for path in paths}, set(schemas))
        for path in paths:
            with self.subTest(path.name):
                validate(json.loads(path.read_text()), f"rules/schemas/{schemas[path.parent.name]}.json")

    def test_the_loader_would_accept_each_device_from_a_user(self):
        for path in ROOT.glob("rules/devices/*.json"):
            content = json.loads(path.read_text())
            kind = "device" if "device" in content else "family"
            self.write(f"rules/{path.name}", {**content, kind: "own-" + content[kind], "extends": content[kind]})
        self.assertIn("own-tinybasro", self.basport("devices", "--rules", "rules").stdout)
