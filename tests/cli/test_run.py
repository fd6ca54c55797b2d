"""`basport run`: its inputs, its traces and its pictures."""

import json
import re
import shutil
import subprocess
import unittest

from harness import BasportTest, validate

BLINK = "#picaxe 08m2\ndo\n  high C.1\n  pause 250\n  low C.1\n  pause 250\nloop\n"
SEROUT = '#picaxe 08m2\npause 5\nserout C.1, {}, ("Hi", 0, 255)\npause 5\n'
EVERY_EVENT = """#picaxe 20x2
setfreq m16
high B.1
b0 = pinC.1
pwmout C.5, 99, 100
servo B.2, 150
sound B.3, (100, 1)
sertxd ("a", 34, 200, cr, lf)
serout B.4, N9600_16, (1)
hi2csetup i2cmaster, $d0, i2cslow, i2cbyte
hi2cin 0, (b0)
owout C.2, 1, (204)
write 3, 7
calibfreq 1
"""


class RunTest(BasportTest):
    def trace(self, program, *words):
        self.basport("run", self.write("a.bas", program), "--trace", "a.jsonl", *words)
        return [json.loads(line) for line in self.read("a.jsonl").splitlines()]

    def test_every_line_of_a_trace_fits_the_schema(self):
        events = self.trace(EVERY_EVENT, "--set", "C.1=1")
        events += self.trace("1 CURSOR 3; PUTCH p65,7; BEEP 3,9", "--dialect", "tinybasic")
        for event in events:
            validate(event, "reports/schemas/trace.json")
        wanted = "clock input pin pwm servo tone console serial i2c storage cursor screen unmodelled"
        self.assertLessEqual(set(wanted.split()), {event["event"] for event in events})
        self.assertIn('a"\xc8\r\n', [event.get("text") for event in events])

    def test_a_trace_gives_times_and_lines(self):
        edges = [
            (event["time_us"] // 10000 * 10, event["value"], event["line"])
            for event in self.trace(BLINK, "--for", "600ms")
        ]
        self.assertEqual(edges, [(0, 1, 3), (250, 0, 5), (500, 1, 3)])

    def test_a_stimulus_file_gives_every_kind_of_input(self):
        stimulus = {
            "format": 1,
            "seed": 3,
            "i2c": [{"address": 104, "kind": "registers", "size": 8}],
            "set": [
                {"name": "knob", "value": "2.5V"},
                {"name": "temperature", "value": 19},
                {"name": "i2c:104:9", "value": 42},
                {"name": "console", "send": "x", "at": "2s"},
                {"name": "C.3", "send": [7], "at": "3s"},
            ],
        }
        validate(stimulus, "reports/schemas/stimulus.json")
        program = """#picaxe 14m2
            symbol knob = C.4
            readadc knob, b0 : readtemp C.1, b1 : serrxd b2 : serin C.3, N2400, b3
            hi2csetup i2cmaster, $d0, i2cslow, i2cbyte : hi2cin 1, (b4)
            sertxd (#b0, " ", #b1, " ", b2, " ", #b3, " ", #b4)"""
        done = self.basport(
            "run", self.write("a.bas", program), "--stimulus", self.write("in.json", stimulus)
        )
        self.assertEqual(done.stdout, "128 19 x 7 42")

    def test_a_bad_stimulus_file_is_refused_with_its_cause(self):
        self.write("a.bas", BLINK)
        for content, cause in [
            ("{", "in.json:1:1"),
            ([], "expected an object"),
            ({"format": 2}, '"format": 1'),
            ({"format": 1, "sett": []}, "did you mean 'set'"),
            ({"format": 1, "seed": -1}, "seed"),
            ({"format": 1, "set": {}}, "must be a list"),
            ({"format": 1, "set": [{"name": "C.3"}]}, "set[0]"),
            ({"format": 1, "set": [{"name": "C.3", "send": [256]}]}, "0 to 255"),
            ({"format": 1, "i2c": [{"address": 200, "kind": "eeprom"}]}, "0 to 127"),
            ({"format": 1, "i2c": [{"address": 1, "kind": "eeprom", "size": 0}]}, "size"),
        ]:
            with self.subTest(cause):
                self.write("in.json", content)
                done = self.basport("run", "a.bas", "--stimulus", "in.json", status=2)
                self.assertIn(cause, done.stderr)

    def test_a_bad_flag_is_refused_with_its_cause(self):
        self.write("a.bas", BLINK)
        for words, cause in [
            ("--set C.3", "NAME=VALUE@TIME"),
            ("--set C.9=1", "no pin of the PICAXE-08M2"),
            ("--set C.3=7", "a pin takes"),
            ("--set C.3=1@soon", "not a time"),
            ("--set i2c:300:0=1", "7-bit"),
            ("--for 5", "such as 2s"),
            ("--seed x", "whole number"),
            ("--trace a.txt", ".jsonl or a .vcd"),
            ("--trace missing/a.vcd", "missing/a.vcd"),
            ("--screen", "has no screen"),
        ]:
            with self.subTest(words):
                self.assertIn(cause, self.basport("run", "a.bas", *words.split(), status=2).stderr)

    def test_a_run_says_how_it_ended(self):
        def said(program, *words, status=0):
            return self.basport("run", self.write("a.bas", program), *words, status=status).stderr

        self.assertIn("still running after", said(BLINK))
        self.assertEqual("", said(BLINK, "--for", "1h"))
        self.assertIn("that never comes", said("#picaxe 08m2\ndo : loop until pinC.3 = 1\n"))
        self.assertIn("a.bas:2:", said("10 dim a\n20 print 1/a\n", status=1))
        self.assertIn("not run", said("#picaxe 08m2\nhigh (\n", status=1))

    def test_endless_computing_stops_at_the_limit_of_steps(self):
        self.write("a.bas", "10 dim a\n20 while 1 do\n30 let a = a+1\n40 endwhile\n")
        self.assertIn("simulated steps", self.basport("run", "a.bas", "--for", "99h", status=2).stderr)

    def test_the_seed_sets_the_random_numbers(self):
        self.write("a.bas", "10 dim a\n20 let a = random\n30 print a\n")
        first, again, other = (self.basport("run", "a.bas", "--seed", n).stdout for n in (1, 1, 2))
        self.assertEqual(first, again)
        self.assertNotEqual(first, other)

    def test_the_timeline_draws_each_pin(self):
        self.write("a.bas", BLINK)
        done = self.basport("run", "a.bas", "--for", "1s", "--timeline", "--set", "C.3=1@500ms")
        shapes = [re.sub(r"([▁▔])\1+", r"\1", row) for row in done.stdout.splitlines()]
        self.assertRegex(shapes[0], "^C.1 +▔╲▁╱▔╲▁$")
        self.assertRegex(shapes[1], "^C.3 in ▁╱?▔$")
        self.assertEqual(shapes[2].split(), ["0", "500", "ms", "1", "s"])

    def test_the_screen_wraps_and_scrolls(self):
        program = '1 LET A=A+1; PRINT A,"\\n"\n2 IF A<17 THEN GOTO 1\n3 CURSOR 19; PRINT "abc"\n'
        self.write("a.bas", program)
        rows = re.findall("│(.*)│", self.basport("run", "a.bas", "--screen").stdout)
        self.assertEqual(len(rows), 16)
        self.assertEqual([rows[0], rows[1].strip()], ["3" + " " * 18 + "ab", "c"])

    def test_a_dump_spells_waves_out(self):
        self.write("a.bas", "#picaxe 08m2\npwmout C.2, 99, 100\nstop\n")
        self.basport("run", "a.bas", "--for", "5ms", "--trace", "a.vcd")
        self.assertIn("$var wire 1 p0 C_2 $end", self.read("a.vcd"))
        times = [int(time) for time in re.findall(r"#(\d+)\n[01]p0", self.read("a.vcd"))][1:5]
        self.assertEqual([time - times[0] for time in times], [0, 25, 100, 125])

    @unittest.skipUnless(shutil.which("sigrok-cli"), "needs sigrok-cli")
    def test_sigrok_decodes_a_serout(self):
        for mode, inverted in (("T2400", "no"), ("N2400", "yes")):
            self.basport("run", self.write("a.bas", SEROUT.format(mode)), "--trace", "a.vcd")
            decoder = f"uart:rx=C_1:baudrate=2400:invert_rx={inverted}"
            decoded = subprocess.run(
                ["sigrok-cli", "-i", self.folder / "a.vcd", "-P", decoder, "-A", "uart=rx-data"],
                capture_output=True,
                text=True,
                check=True,
            )
            self.assertEqual(re.findall(r": (\w\w)", decoded.stdout), ["48", "69", "00", "FF"])
