"""`basport compare` with trace files, and inputs that repeat a difference."""

import json
import shlex

from harness import BasportTest, validate

BLINK = "#picaxe 08m2\ndo\n  toggle C.1\n  pause 100\nloop\n"
COUNTER = "#picaxe 08m2\nread 0, b0\ninc b0\nwrite 0, b0\nsertxd (#b0)\n"
EVERYTHING = """#picaxe 20x2
hi2csetup i2cmaster, $d0, i2cslow, i2cbyte
pwmout C.5, 99, 100
servo B.1, 150
serout B.2, N2400, ("a")
hi2cout 1, (2)
hi2cin 1, (b0)
write 3, 7
owout C.1, 1, ($CC)
irout B.3, 1, 5
sound B.4, (50, 5)
sertxd ("caf", 233, 0, cr, lf)
"""


class Traces(BasportTest):
    def record(self, program, *words):
        self.basport("run", self.write("a.bas", program), "--trace", "a.jsonl", *words)

    def test_every_kind_of_event_is_read_back(self):
        self.record(EVERYTHING)
        self.basport("compare", "a.jsonl", "a.bas")
        for old, new in [("99, 100", "99, 120"), ("150", "160"), ("N2400", "T2400"), ("7", "8")]:
            edited = self.write("b.bas", EVERYTHING.replace(old, new))
            self.basport("compare", edited, "a.jsonl", status=1)

    def test_an_endless_program_is_compared_up_to_the_last_event(self):
        self.record(BLINK, "--for", "1s")
        self.assertIn("Nothing after 9", self.basport("compare", "a.bas", "a.jsonl").stdout)
        self.basport("compare", "--for", "2s", "a.bas", "a.jsonl", status=1)

    def test_output_straight_after_the_trace_gives_no_verdict(self):
        self.record(COUNTER)
        longer = self.write("b.bas", COUNTER + "high C.1\n")
        self.assertIn("--for", self.basport("compare", longer, "a.jsonl", status=2).stdout)

    def test_typing_is_not_in_a_trace(self):
        typing = "--set", 'console="k"@1s'
        self.record("#picaxe 08m2\nserrxd b0\nsertxd (b0)\n", *typing)
        self.assertIn("--set", self.basport("compare", "a.bas", "a.jsonl", status=2).stdout)
        self.basport("compare", "a.bas", "a.jsonl", *typing)

    def test_a_trace_saved_as_utf_16(self):
        self.record(COUNTER)
        self.basport(
            "compare", "a.bas", self.write("b.jsonl", self.read("a.jsonl").encode("utf-16"))
        )

    def test_two_traces(self):
        self.record(BLINK, "--for", "1s")
        self.write("b.jsonl", "".join(self.read("a.jsonl").splitlines(keepends=True)[:-1]))
        self.basport("compare", "a.jsonl", "a.jsonl")
        self.basport("compare", "a.jsonl", "b.jsonl", status=1)
        self.basport("compare", "b.jsonl", "a.jsonl", status=1)

    def test_only_the_console(self):
        self.write("a.bas", COUNTER + "high C.1\n")
        self.write("b.bas", COUNTER + "high C.2\n")
        self.basport("compare", "--only", "console", "a.bas", "b.bas")
        self.basport("compare", "--only", "pins", "a.bas", "b.bas", status=1)

    def test_a_damaged_trace_is_refused_with_its_line(self):
        first = '{"time_us": 9, "event": "pin", "pin": "C.1", "value": 1}\n'
        for line, cause in [
            ('{"time_us": 9', "not JSON"),
            ("[]", "JSON object"),
            ('{"time_us": 9, "event": "smoke"}', '"event"'),
            ('{"time_us": 1e99, "event": "pin", "pin": "C.1", "value": 0}', '"time_us"'),
            ('{"time_us": 9, "event": "pin", "value": 0}', '"pin"'),
            ('{"time_us": 1, "event": "pin", "pin": "C.1", "value": 0}', "order of time"),
        ]:
            trace = self.write("a.jsonl", first + line)
            said = self.basport("compare", self.write("a.bas", BLINK), trace, status=2).stderr
            self.assertRegex(said, f"a.jsonl:2: .*{cause}")

    def test_a_power_cycle_is_an_input_and_an_event(self):
        self.record(COUNTER, "--set", "power=cycle@1s", "--set", "power=cycle@2s")
        events = [json.loads(line) for line in self.read("a.jsonl").splitlines()]
        for event in events:
            validate(event, "reports/schemas/trace.json")
        self.assertEqual([event["text"] for event in events if "text" in event], ["1", "2", "3"])
        self.basport("compare", "a.bas", "a.jsonl")


class Repeating(BasportTest):
    def test_the_printed_input_repeats_the_difference(self):
        clock = "#picaxe 08m2\nhi2csetup i2cmaster, $d0, i2cslow, i2cbyte\nhi2cin 2, (b0)\n"
        for program, old, new in [
            (COUNTER, "read 0", "read 1"),
            (clock + "if b0 = $17 then : high C.4 : endif\n", "high C.4", "high C.0"),
            ("10 if random%9==4 then\n20 print 1\n30 endif\n40 print 3\n", "print 1", "print 2"),
        ]:
            files = self.write("a.bas", program), self.write("b.bas", program.replace(old, new))
            said = self.basport("compare", *files, status=1).stdout
            words = shlex.split(said.splitlines()[0].removeprefix("Different, with"))
            self.assertTrue(words[0].startswith("--"), said)
            self.basport("compare", *files, *words, status=1)
