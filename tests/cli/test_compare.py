"""`basport compare`. The verdicts themselves are tested in tests/compare."""

import json
import re

from harness import BasportTest, validate

MODEL = """#picaxe 08m2
symbol lamp = C.1
do
  readadc C.4, b0
  if b0 > 100 then
    high lamp
  else
    low lamp
  endif
  pause 100
loop
"""
BY_HAND = """10 dim sensor as pin an0 for analog input
20 dim lamp as pin dtin0 for digital output
30 while 1 do
40   let lamp = sensor*255/3300>100
50   sleep 100 ms
60 endwhile
"""


class CompareTest(BasportTest):
    def compare(self, second, *words, status=0):
        self.write("a.bas", MODEL)
        return self.basport("compare", "a.bas", self.write("b.bas", second), *words, status=status)

    def test_a_port_by_hand_is_the_same_and_its_pins_are_guessed(self):
        said = self.compare(BY_HAND, "--device", "08m2").stdout
        self.assertIn("The same in", said)
        self.assertIn("2 of 2 branches (100%) of a.bas", said)
        self.assertIn("C.1=dtin0 and C.4=an0", said)

    def test_a_difference_shows_both_lines_and_an_input_that_repeats_it(self):
        wrong = MODEL.replace(">", ">=")
        said = self.compare(wrong, status=1).stdout
        self.assertRegex(said, r"a\.bas:8: at .* C\.1 goes low\n +8 \|     low lamp")
        self.assertRegex(said, r"b\.bas:\d+: .*\n +\d+ \| ")
        settings = re.match("Different, with (.*)", said)[1].split()
        self.compare(wrong, *settings, status=1)
        self.compare(wrong, "--set", "C.4=90%")

    def test_on_one_device_another_pin_differs_unless_it_is_paired(self):
        moved = MODEL.replace("C.1", "C.2")
        self.compare(moved, status=1)
        self.compare(moved, "--pin", "lamp=C.2")

    def test_to_names_the_second_device(self):
        self.compare(BY_HAND.replace("dtin0", "gpt0"), "--to", "stickos-mcf52259")
        self.compare(BY_HAND, "--to", "tinybasic", status=2)

    def test_the_second_may_be_a_memory_image(self):
        self.basport("translate", "--to", "tinybasic", self.write("a.bas", MODEL), "-o", "b.hex")
        self.assertIn("The same", self.basport("compare", "a.bas", "b.hex").stdout)

    def test_the_json_fits_its_schema(self):
        for second, status, result in ((BY_HAND, 0, "same"), ("10 dim a\n", 1, "different")):
            report = json.loads(self.compare(second, "--format", "json", status=status).stdout)
            validate(report, "reports/schemas/comparison.json")
            self.assertEqual(report["result"], result)
            self.assertEqual("difference" in report, result == "different")

    def test_a_bad_call_names_its_cause(self):
        for words, cause in [
            ("--pin C.1", "FIRST=SECOND"),
            ("--pin C.1=D9", "no pin 'D9'"),
            ("--to zx81", "unknown device"),
        ]:
            self.assertIn(cause, self.compare(BY_HAND, *words.split(), status=2).stderr)
        self.assertIn("none.bas", self.basport("compare", "a.bas", "none.bas", status=2).stderr)

    def test_a_difference_in_print_shows_the_rest_of_both_lines(self):
        self.write("a.bas", '10 print "Too low"\n20 print 1\n')
        said = self.basport("compare", "a.bas", self.write("b.bas", '10 print "Too large"\n'), status=1).stdout
        self.assertIn('prints "ow\\n" after "Too l"', said)
        self.assertIn('prints "arge\\n" after "Too l"', said)

    def test_typed_numbers_reach_past_a_large_threshold(self):
        model = "#picaxe 20x2\nserrxd #w0\nserrxd #w1\nw2 = w0 - w1\nif w2 > 32767 then : sertxd (1) : endif\n"
        self.write("b.bas", model.replace("32767", "40000"))
        self.basport("compare", self.write("a.bas", model), "b.bas", status=1)

    def test_a_store_is_told_as_one(self):
        self.write("b.bas", "#picaxe 08m2\nwrite 3, 8\n")
        said = self.basport("compare", self.write("a.bas", "#picaxe 08m2\nwrite 3, 7\n"), "b.bas", status=1).stdout
        self.assertIn("stores 7 at position 3 of ", said)
