"""StickOS programs run as on the firmware. The outputs in RECORDED are those of its PC build."""

import json

from harness import BasportTest

RECORDED = {
    "the counter is set before the limit is read": (
        "dim i : let i = 9 : for i = 1 to i+1 : print i : next",
        "1\n2\n",
    ),
    "an element counts in the place found first": (
        "dim a[2], k : for a[k] = 1 to 2 : let k = 1 : next : print a",
        "2 0\n",
    ),
    "an empty string contains nothing": (
        'dim s$[4], t$[4] : if s$ !~ t$ then : print "no" : endif : let s$ = "a" : '
        'if s$ ~ t$ then : print "yes" : endif',
        "no\nyes\n",
    ),
    "a long line is cut": (
        "dim a[9], i : for i = 0 to 8 : let a[i] = 1000000000 : next : print a; : print 1",
        "1000000000 " * 7 + "1\n1\n",
    ),
    "an array takes its size as the program runs": (
        "dim n : let n = 3 : dim a[n], s$[n] : let a[2] = 7, s$ = \"abcdef\" : print a, a#, s$",
        "0 0 7 3 abc\n",
    ),
    "either branch declares": (
        "dim n : if n then : dim a : else : dim a : let a = 4 : endif : print a",
        "4\n",
    ),
    "vprint reads a number back": (
        'dim n, m : vprint n = raw "1", dec 23 : vprint m = hex 255 : print n+1, m',
        "124 255\n",
    ),
    "raw sends a variable's width": (
        "dim s as short, b[2] as byte : let s = 0x4142, b[0] = 67, b[1] = 68 : "
        "print raw s, b, 0x45464748",
        "ABCDEFGH\n",
    ),
    "any variable is a string": (
        'dim w[3] as short : let w$ = "hi" : print w : dim b as byte : let b = 65 : print b$',
        "104 105 0\nA\n",
    ),
    "an argument sees the parameters before it": (
        "dim a : let a = 5 : gosub s 1, a+0 : end : sub s a, b : print a, b : endsub",
        "1 1\n",
    ),
    "a sub without endsub runs into the next": (
        "gosub a : end : sub a : print 1 : sub b : print 2 : endsub",
        "1\n2\n",
    ),
    "a continued do goes to its test": (
        "dim n, k : let k = 4 : dim w[k] : do : let n = n+1, w[n] = n : continue : "
        "until w[n]==3 : print n",
        "3\n",
    ),
    "a masked watchpoint waits": (
        "dim n : on n==1 do print \"hit\" : mask n==1 : let n = 1 : print n : unmask n==1 : print 2",
        "1\nhit\n2\n",
    ),
    "timers go by number": (
        "configure timer 1 for 2 ms : configure timer 0 for 2 ms : mask timer 0 : "
        "on timer 1 do print 1 : on timer 0 do print 0 : sleep 3 ms : unmask timer 0 : "
        "print ticks_per_msec, analog",
        "1\n0\n4 3300\n",
    ),
    "flash and remote variables hold numbers": (
        "dim f[2] as flash, r as remote on nodeid 2 : let f[1] = 3, r = 4 : print f, r",
        "0 3 4\n",
    ),
}


def listing(program):
    """Numbers statements that are written with ` : ` between them."""
    return "".join(f"{10 * n} {line}\n" for n, line in enumerate(program.split(" : "), 1))


class Running(BasportTest):
    def run_program(self, program, *options, **expected):
        name = self.write("program.bas", listing(program))
        return self.basport("run", "--device", "stickos-mcf52221", *options, name, **expected)

    def events(self, program, *options):
        """Each event but those of the console and the stimulus, as kind, pin and value."""
        self.run_program(program, "--for", "1s", "--trace", "trace.jsonl", *options)
        events = map(json.loads, self.read("trace.jsonl").splitlines())
        return [
            (event["event"], event.get("pin"), event.get("value"))
            for event in events
            if event["event"] not in ("console", "input")
        ]

    def test_the_output_is_the_firmwares(self):
        for title, (program, output) in RECORDED.items():
            with self.subTest(title):
                self.assertEqual(self.run_program(program).stdout, output)

    def test_a_fault_stops_the_program(self):
        for program, cause in [
            ("assert 1>2", "assertion failed"),
            ("dim a : data 1 : read a, a", "out of data"),
            ("dim n : let n = 2 : dim a[n] : let a[n] = 1", "index out of range"),
            ("dim a, i : let i = 1 : let a[i] = 1", "index out of range"),
            ('dim n : vprint n = "x"', "bad number"),
            ("if 1 then : sub s : endsub : endif", "ran into a sub"),
        ]:
            with self.subTest(program):
                self.assertIn(cause, self.run_program(program, status=1).stderr)

    def test_input_fills_numbers_arrays_and_strings(self):
        program = "dim a, b[2], s$[5], c as short : input a, b : input s$ : input raw c : print a, b, s$, c"
        done = self.run_program(program, stdin="1 2 0x10\nhi\nAB\n")
        self.assertEqual(done.stdout, "1 2 16 hi 16706\n")

    def test_input_takes_nothing_but_its_numbers(self):
        for typed, cause in [("-5\n", "bad number"), ("5 6\n", "trailing garbage")]:
            self.assertIn(cause, self.run_program("dim a : input a", stdin=typed, status=1).stderr)

    def test_a_library_has_its_own_data(self):
        self.write("library.bas", "sub next_prime p\n  read p\nendsub\ndata 2, 3\n")
        program = "dim a, b : data 9 : gosub next_prime a : read b : gosub next_prime a : print a, b"
        self.assertEqual(self.run_program(program, "--library", "library.bas").stdout, "3 9\n")
        self.assertIn("--library", self.run_program(program, status=1).stderr)

    def test_an_index_chooses_a_pin(self):
        program = (
            "dim p[0] as pin an0 for digital output : dim p[1] as pin an1 for digital output : "
            "dim i : for i = 0 to 1 : let p[i] = !p[i] : next"
        )
        self.assertEqual(self.events(program), [("pin", "an0", 1), ("pin", "an1", 1)])

    def test_only_an_open_drain_variable_turns_its_pin_round(self):
        program = (
            "dim p as pin an0 for digital output : "
            "dim free as pin an0 for digital output open_drain : "
            "let p = 1 : let free = 0 : let p = 1 : let free = 1"
        )
        self.assertEqual(self.events(program), [("pin", "an0", 1), ("pin", "an0", 0)])

    def test_a_wave_is_trimmed_and_reads_back(self):
        program = (
            "dim p as pin dtin0 for analog output inverted : dim s as pin dtin1 for servo output : "
            "dim f as pin dtin2 for frequency output : dim k as pin an0 for analog input : "
            "let p = 9999, s = 1500, f = k : print p, s, f"
        )
        self.assertEqual(self.run_program(program, "--set", "an0=50%@0ms").stdout, "3300 1500 1650\n")

    def test_a_looped_uart_hears_itself(self):
        program = (
            "configure uart 1 for 9600 baud 8 data no parity loopback : "
            "dim tx as pin utxd1 for uart output : dim rx as pin urxd1 for uart input : "
            "dim b as byte : on uart 1 input do print rx : let tx = 7 : sleep 5 ms : "
            "off uart 1 input : let b = 8 : uart 1 write b : let b = 0 : uart 1 read b : print b, tx"
        )
        self.assertEqual(self.run_program(program).stdout, "7\n8 0\n")

    def test_i2c_moves_the_high_byte_first(self):
        program = (
            "dim cell as byte, w as short : let w = 0x102 : "
            "i2c start 0x48 : i2c write cell, w : i2c stop : "
            "i2c start 0x48 : i2c write cell : i2c read w : i2c stop : print w"
        )
        self.assertEqual(self.run_program(program).stdout, "258\n")

    def test_other_hardware_leaves_events(self):
        program = (
            'dim n : let n = 1 : dim b[n] as byte, r at address 0x40000000 : qspi b : lcd 0, "x" : '
            "let r = r+keychar"
        )
        kinds = [kind for kind, _, _ in self.events(program)]
        self.assertEqual(kinds, ["spi", "display", "unmodelled"])
