"""What `translate` writes for a PICAXE: its spelling on each kind of part, and its traps."""

import json
import re

from harness import ROOT, BasportTest, numbered

PARTS = [path.stem for path in sorted((ROOT / "rules" / "devices").glob("picaxe-*.json"))
         if "device" in json.loads(path.read_text())]  # fmt: skip

LAMP = """\
10 rem Blinks faster as the knob turns.
20 dim lamp as pin dtin0 for digital output
30 dim knob as pin an0 for analog input
40 dim push as pin an1 for digital input
50 dim blinks  // so far
60 for blinks = 1 to 5
70   if knob>2000 then
80     gosub blink 100
90   elseif push then
100     break
110   else
120     gosub blink 400  // slowly
130   endif
140 next
150 end
160 rem On, then off.
170 sub blink length
180   let lamp = 1
190   sleep length ms
200   let lamp = !lamp
210 endsub
"""


class PicaxeOutput(BasportTest):
    def port(self, text, part="28x2", *flags, dialect="stickos", status=0):
        """The translation without its indentation. basport itself checks it for the part."""
        name = self.write("source.bas", text)
        done = self.basport("translate", "--dialect", dialect, "--to", f"picaxe-{part}", name, *flags, status=status)
        self.assertNotIn("target-refuses", done.stderr)
        return "\n".join(" ".join(line.split()) for line in done.stdout.splitlines())

    def test_a_whole_program(self):
        self.write(
            "lamp.bas", LAMP.replace("knob>2000", "blinks>3").replace("30 dim knob as pin an0 for analog input\n", "")
        )
        done = self.basport("translate", "--to", "picaxe-08m2", "lamp.bas")
        self.assertEqual(done.stdout, (ROOT / "tests" / "translate" / "lamp-08m2.bas").read_text())

    def test_every_part_takes_its_translation(self):
        for part in PARTS:
            with self.subTest(part=part):
                text = LAMP.replace("knob>2000", "blinks>3")
                self.assertNotIn("TODO", self.port(text, part.removeprefix("picaxe-")))

    def test_the_older_parts_number_their_pins(self):
        output = self.port(LAMP, "18x")
        self.assertRegex(output, r"symbol lamp = \d\n")
        self.assertRegex(output, r"symbol my_push = pin\d\n")
        self.assertNotIn("output lamp", output)

    def test_an_analog_symbol_is_a_channel_where_that_differs_from_the_pin(self):
        self.assertRegex(self.port(LAMP, "28x2"), r"symbol knob = \d+\n")
        self.assertRegex(self.port(LAMP, "20m2"), r"symbol knob = [BC]\.\d\n")

    def test_one_part_needs_its_analog_pins_set_up(self):
        self.assertIn("adcsetup = %", self.port(LAMP, "20x2"))
        self.assertNotIn("adcsetup", self.port(LAMP, "28x2"))

    def test_reserved_words_are_not_names(self):
        names = ["b3", "w1", "time", "step1", "interrupt", "start1", "a", "N2400"]
        output = self.port(numbered(*(f"dim {name}" for name in names), *(f"print {name}" for name in names)))
        for name in names:
            self.assertIn(f"symbol {'' if name == 'step1' else 'my_'}{name} =", output)

    def test_text_has_no_escapes(self):
        self.assertIn('sertxd ("a", 92, "n 7", cr, lf)', self.port(numbered(r'print "a\n", 7')))
        self.assertIn("34", self.port(numbered("PUTCH 34"), dialect="tinybasic"))

    def test_a_long_list_is_split(self):
        output = self.port(numbered("dim a[20] as byte", "print a"))
        self.assertGreater(output.count("sertxd"), 1)
        self.assertLess(max(map(len, output.splitlines())), 100)

    def test_a_comment_does_not_continue_its_line(self):
        self.assertIn("; wait_.\n", self.port(numbered("rem wait_", "print 1")))

    def test_and_and_or_are_never_mixed(self):
        text = numbered(
            "dim i, j", "for i = 0 to 3", "let j = 3-i", "if i==1&&j==2||i==3 then", "print i", "endif", "next"
        )
        for line in self.port(text).splitlines():
            self.assertFalse(" and " in line and " or " in line, line)

    def test_a_table_of_jumps(self):
        lines = ["0 PRINT 0; GOTO 6", "1 IF A=0 THEN GOTO 5", "2 PRINT 2; GOTO 6", "5 GOTO A"]
        output = self.port("\n".join([*lines, "6 LET A=A+1; IF A<3 THEN GOTO 5", ""]), dialect="tinybasic")
        self.assertIn("on my_A goto line0, line1, line2\n", output)

    def test_many_calls_need_a_directive_on_the_x_parts(self):
        def calls(count):
            return numbered(*["gosub s"] * count, "end", "sub s", "print 1", "endsub")

        self.assertIn("#gosubs 255", self.port(calls(16), "18x"))
        self.assertNotIn("#gosubs", self.port(calls(15), "18x"))
        self.assertNotIn("#gosubs", self.port(calls(16), "18m2"))

    def test_short_tables_are_looked_up_and_long_ones_preloaded(self):
        def reading(count):
            data = [f"data {index * 300}" for index in range(count)]
            return numbered("dim i, v", *data, f"for i = 1 to {count}", "read v", "print v", "next")

        self.assertIn("(0, 300, 600), v", self.port(reading(3)))
        self.assertIn("eeprom 0, (0, 0, 44, 1, 88, 2,", self.port(reading(30)))

    def test_waves(self):
        pins = ["dim led as pin dtin0 for analog output", "dim arm as pin dtin1 for servo output"]
        pins.append("dim horn as pin dtin2 for frequency output")
        steps = [
            "let led = 1650, arm = 1500",
            "let horn = 440",
            "sleep 100 ms",
            "let horn = 0",
            "sleep 500 us",
            "let arm = 0",
        ]
        output = self.port(numbered(*pins, *steps), "20m2")
        for line in ["pwmout led, 249, 500", "servo arm, 150", "sound horn, (101, 10)", "pauseus 50"]:
            self.assertIn(line, output)

    def test_a_running_servo_is_moved_and_not_restarted(self):
        def commands(*steps, part="20m2"):
            pins = [f"dim {name} as pin dtin{n} for servo output" for n, name in enumerate(["arm", "leg"])]
            output = self.port(numbered(*pins, "dim key as pin an0 for digital input", *steps), part)
            return re.findall(r"(?m)^(servo\w*) arm", output)

        start, sweep = "let arm = 1500", ["while 1 do", "let arm = 1000", "sleep 1 s", "endwhile"]
        self.assertEqual(commands(start, *sweep), ["servo", "servopos"])
        self.assertEqual(commands(start, *sweep, part="18x"), ["servo", "servopos"])
        self.assertEqual(commands(start, *sweep, part="20m"), ["servo", "servo"])
        self.assertEqual(commands("let leg = 1500", *sweep), ["servo"])
        self.assertEqual(commands("if key then", start, "endif", *sweep), ["servo", "servo"])
        self.assertEqual(commands(start, *sweep[:-1], "let arm = 0", "endwhile"), ["servo", "servo"])

    def test_serial_lines(self):
        def line(rate):
            pins = ["dim tx as pin utxd1 for uart output", "dim rx as pin urxd1 for uart input", "dim c as byte"]
            set_up = f"configure uart 1 for {rate} baud 8 data no parity"
            return numbered(*pins, set_up, "let tx = 65", "uart 1 read c", "let c = rx", "print c")

        self.assertRegex(
            self.port(line(2400), "20m2", "--no-verify"), r"serout tx, T2400_4, \(65\)\nserin rx, T2400_4, my_c\n"
        )
        self.assertRegex(
            self.port(line(19200), "20m2", "--no-verify"), r"(?s)hsersetup B19200_4.*hserout 0, \(65\).*hserin s_w1"
        )
        self.assertIn("hserin 1023, 1\nget 1023, my_c", self.port(line(19200), "28x2", "--no-verify"))

    def test_i2c(self):
        text = numbered("dim a as byte", "i2c start 0x48", "i2c write a", "i2c read a", "i2c stop", "print a")
        self.assertRegex(self.port(text), r"(?s)hi2csetup i2cmaster, \$90, i2cslow, i2cbyte.*hi2cin")

    def test_console_input_goes_straight_to_its_variable(self):
        self.assertIn("serrxd #count1\n", self.port(numbered("dim count1", "input count1", "print count1/2")))

    def test_pull_ups_and_latches(self):
        self.assertRegex(
            self.port(numbered("DINP A,1", "DINP B,2", "PRINT A+B"), dialect="tinybasic"), r"pullup %0*110*\n"
        )
        logo = "to main\nset-bit 1 portb\nwait 1\nclear-bit 1 portb-ddr\nwait 1\nset-bit 1 portb-ddr\nend\non-startup [main]\n"
        self.assertRegex(self.port(logo, dialect="piclogo"), r"(?s)outpin\w\.\d = 1.*output .*input ")

    def test_a_command_that_the_part_lacks_is_left_for_a_person(self):
        output = self.port(numbered("print 1"), "08", status=1)
        self.assertIn("; TODO: the PICAXE-08 has no sertxd\n; 1 print 1", output)
