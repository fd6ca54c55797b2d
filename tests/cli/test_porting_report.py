"""The HTML report, as a browser shows it."""

import html
import json
import os
import re
import shutil
import subprocess
import unittest

from harness import BasportTest

CHROMIUM = shutil.which("chromium")
MARKUP = "</div><script>document.title='broken'</script><img src=x>"
PROGRAM = f"""#picaxe 08m2
symbol led = C.1 ; {MARKUP}
do
  toggle led
  pause 500
  serout C.2, N2400, (65)
loop
"""

# Added to the page, to work it and to write down what it then shows.
PROBE = """<script>
const all = selector => [...document.querySelectorAll(selector)];
const texts = selector => all(selector).map(element => element.textContent.trim());
const article = document.querySelector(all('.index a').at(1).hash);
const [source, result] = article.querySelectorAll('.listing');
const linked = line => { line.click(); return texts('.linked'); };
const forward = linked(source.children[4]);
const seen = {
  title: document.title, images: document.images.length, index: texts('.index a'),
  heading: article.querySelector('h2').textContent, comment: source.children[1].textContent,
  forward, back: linked(result.querySelector('.linked')),
  beside: source.getBoundingClientRect().right <= result.getBoundingClientRect().left,
  overflows: document.documentElement.scrollWidth > innerWidth,
  reasons: [...source.querySelectorAll('.adapted .reason')].map(each => each.textContent),
  wiring: article.querySelector('.wiring').textContent,
  meters: article.querySelectorAll('.budgets meter').length,
  timelines: [...article.querySelectorAll('svg')].map(
    picture => picture.querySelector('.level').getBBox().height),
};
document.body.textContent = JSON.stringify(seen);
</script>"""


class PortingReportTest(BasportTest):
    def setUp(self):
        super().setUp()
        self.write("in/a.md", "# Wait\n\n```picaxe\n#picaxe 08m2\nhigh C.1\npause 20\n```\n")
        self.write("in/b<i>.bas", PROGRAM)
        self.write("in/c.bas", "#picaxe 08m2\nreadtemp C.2, b0\nsertxd (#b0)\n")
        words = "--to", "stickos", "in", "-o", "out", "--report", "port.html"
        self.basport("translate", *words, status=1)

    def test_the_page_needs_no_other_file(self):
        tags = re.findall(r"<\w[^>]*>", self.read("port.html"))
        self.assertEqual([tag for tag in tags if re.search('src=|href="[^#]', tag)], [])

    def test_one_file_has_no_index(self):
        self.basport("translate", "--to", "stickos", "in/a.md", "--report", "one.html")
        self.assertIn('class="index"', self.read("port.html"))
        self.assertNotIn('class="index"', self.read("one.html"))

    def browse(self):
        self.write("probe.html", self.read("port.html") + PROBE)
        flags = """--headless --disable-gpu --disable-quic --no-first-run --disable-sync
            --disable-background-networking --disable-component-update --window-size=1280,900"""
        flags += " --no-sandbox" if os.geteuid() == 0 else ""
        profile, page = self.folder / "profile", self.folder / "probe.html"
        done = subprocess.run(
            [CHROMIUM, *flags.split(), f"--user-data-dir={profile}", "--dump-dom", page.as_uri()],
            capture_output=True,
            text=True,
            timeout=300,
            check=True,
        )
        return json.loads(html.unescape(re.search("<body>(.*)", done.stdout)[1].split("</body")[0]))

    @unittest.skipUnless(CHROMIUM, "needs chromium")
    def test_in_chromium(self):
        seen = self.browse()
        self.assertEqual(seen["index"], ["in/c.bas", "in/b<i>.bas", "in/a.md"])
        self.assertEqual(seen["heading"], "in/b<i>.bas adapted")
        self.assertEqual([seen["title"], seen["images"]], ["Porting report", 0])
        self.assertIn(MARKUP, seen["comment"])
        self.assertRegex(" ".join(seen["forward"]), r"^pause 500 \d+ +sleep 500 ms$")
        self.assertEqual(seen["back"], seen["forward"])
        self.assertEqual([seen["beside"], seen["overflows"]], [True, False])
        self.assertTrue(seen["reasons"] and all(seen["reasons"]))
        self.assertRegex(seen["wiring"], r"C\.1 leg 6.*led")
        self.assertGreaterEqual(seen["meters"], 2)
        self.assertEqual([height > 0 for height in seen["timelines"]], [True, True])
