"""The checks as users meet them: the reference page, budgets and a fix."""

from harness import ROOT, BasportTest


class Analysis(BasportTest):
    def test_the_reference_page_is_current(self):
        self.assertEqual(
            self.basport("rules", "--format", "markdown").stdout,
            (ROOT / "docs" / "checks.md").read_text(),
            "run: build/basport rules --format markdown > docs/checks.md",
        )

    def test_budgets_reach_the_report(self):
        program = "#picaxe 08m2\nsymbol lamp = C.1\ndo\ntoggle lamp\npause 500\nloop\n"
        budgets = self.report(self.write("blink.bas", program))["files"][0]["budgets"]
        self.assertEqual(
            budgets["pins"], [{"pin": "C.1", "leg": 6, "name": "lamp", "uses": ["output"]}]
        )
        self.assertAlmostEqual(budgets["loops"][0]["longest_us"], 500_000, delta=3000)

    def test_a_baud_constant_is_fixed_unless_a_symbol_hides_it(self):
        program = (
            "#picaxe 08m2\nsymbol rate = N2400_4\nsetfreq m8\n"
            "serout C.1, n2400_4, (1)\nserout C.1, rate, (2)\n"
        )
        self.basport("check", "--fix", self.write("send.bas", program), status=1)
        self.assertEqual(self.read("send.bas"), program.replace("n2400_4", "n2400_8"))
