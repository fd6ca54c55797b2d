"""With random options in random folders, commands change only the files named as outputs."""

import os
import random
from pathlib import Path

from harness import BasportTest

SEEDS = range(int(os.environ.get("SEEDS", "150")))
FOLDERS = ["class", "class/unit", "class/own"]
TARGETS = ["stickos", "tinybasic", "piclogo", "picaxe-20x2"]

# Each "@" becomes a number of the file's own, so that no two files are alike.
PROGRAMS = {
    "a.bas": "#picaxe 08m2\nhigh C.1\npause @\n",
    "b.bas": "#picaxe 08m2\nsertxd (“@”)\n",
    "a.logo": "to main\n  print @\nend\non-startup [main]\n",
    "b.logo": "to main\n  wait @\nend\non-startup [main]\n",
    "lesson.md": "![](picture.png)\n\n```picaxe\npause @\n```\n",
    "notes.md": "![](picture.png) @\n",
}
OTHERS = {"picture.png": "@", "old.json": "@", "old.html": "@", "old.jsonl": "@"}
ALWAYS = {
    "class/show.bas": '#picaxe 08m2\n#include "pins.bas"\nhigh lamp\npause @\n',
    "class/pins.bas": "symbol lamp = C.1 ; @\n",
    "class/basport.json": '{"format": 1, "defines": ["N=@"]}',
    "boards/robot.json": '{"format": 1, "device": "robot", "extends": "picaxe-08m2", "title": "@"}',
    "press.jsonl": '{"format": 1, "set": [{"name": "C.3", "value": 1, "at": "@ms"}]}',
    "subs.bas": "10 sub show\n20 print @\n30 endsub\n",
}


class Trial:
    """One folder and one command. `outputs` may change, unless they are in `inputs` too."""

    def __init__(self, root, seed):
        self.root, self.random = root, random.Random(seed)
        self.inputs, self.outputs, self.output_folder = set(), set(), None
        files = dict(ALWAYS)
        for folder in FOLDERS:
            (root / folder).mkdir(parents=True)
            files |= {
                f"{folder}/{name}": text
                for name, text in (PROGRAMS | OTHERS).items()
                if self.chance(0.4)
            }
        for number, (name, text) in enumerate(files.items(), 1):
            (root / name).parent.mkdir(exist_ok=True)
            (root / name).write_text(text.replace("@", str(number * 100)), encoding="utf-8")
            (root / name).chmod(self.random.choice([0o600, 0o640, 0o755]))
        self.files = list(files)
        self.programs = [name for name in files if Path(name).name in (*PROGRAMS, "show.bas")]
        (root / "links").mkdir()
        self.words = self.random.choice([self.translate] * 4 + [self.fix, self.trace])()
        if self.chance(0.3):
            self.words += ["--rules", "boards"]
            self.inputs.add("boards/robot.json")

    def chance(self, share):
        return self.random.random() < share

    def spell(self, name, extension=None):
        """One of the ways to name a file."""
        link = f"links/{len(os.listdir(self.root / 'links'))}{extension or Path(name).suffix}"
        way = self.random.randrange(2 if extension else 5)
        if way == 0 and name in self.files:
            os.link(self.root / name, self.root / link)
        elif way <= 1:
            os.symlink(f"../{name}", self.root / link)
        else:
            return [name, f"boards/../{name}", str(self.root / name)][way - 2]
        return link

    def read(self, programs):
        self.inputs |= {*programs, "class/basport.json"}
        if "class/show.bas" in programs:
            self.inputs.add("class/pins.bas")

    def output(self, extension=None):
        name = self.random.choice(
            self.random.choice([self.files, sorted(self.inputs), ["new.bas", "new.json"]])
        )
        self.outputs.add(name)
        return self.spell(name, extension)

    def source(self):
        """A folder or a program, and the programs that it stands for."""
        source = self.random.choice([*FOLDERS[:2], *self.random.choices(self.programs, k=2)])
        return source, [name for name in self.programs if Path(name).is_relative_to(source)]

    def translate(self):
        target = self.random.choice(TARGETS)
        source, programs = self.source()
        words = ["translate", "--no-verify", "--to", target, "-j", self.random.choice("12"), source]
        if self.chance(0.3):
            extension = ".logo" if target == "piclogo" else ".bas"
            self.read(programs)
            replaced = {name for name in programs if name.endswith((extension, ".md"))}
            self.inputs -= replaced
            self.outputs |= replaced
            words.append("--in-place")
        elif source in FOLDERS or self.chance(0.3):
            folder = self.random.choice([*FOLDERS, "out", "."])
            is_inside = Path(folder).is_relative_to(source)
            if not is_inside and not Path(source).is_relative_to(folder):
                self.output_folder = folder
            if is_inside and folder != source:
                programs = [name for name in programs if not Path(name).is_relative_to(folder)]
            self.read(programs)
            words += ["-o", folder + "/"]
        else:
            self.read(programs)
            words += ["-o", self.output()]
        if self.chance(0.3):
            self.inputs.add("subs.bas")
            words += ["--library", "subs.bas"]
        for _ in range(self.random.randrange(3)):
            words += ["--report", self.output()]
        return words

    def fix(self):
        source, programs = self.source()
        self.outputs |= set(programs)
        return ["check", "--fix", source]

    def trace(self):
        program = self.random.choice([name for name in self.programs if name.endswith(".bas")])
        self.read([program, "press.jsonl"])
        return ["run", program, "--stimulus", "press.jsonl", "--trace", self.output(".jsonl")]

    def may_change(self, name):
        is_in_folder = self.output_folder and Path(name).is_relative_to(self.output_folder)
        return name not in self.inputs and (name in self.outputs or is_in_folder)

    def state(self):
        """What no command may change, and the bytes, of each file."""
        links = {
            name: os.path.islink(self.root / "links" / name)
            for name in os.listdir(self.root / "links")
        }
        stats = {name: os.lstat(self.root / name) for name in self.files}
        fixed = (
            links,
            {name: (stat.st_mode, stat.st_uid, stat.st_nlink) for name, stat in stats.items()},
        )
        return fixed, {name: (self.root / name).read_bytes() for name in self.files}


class Writing(BasportTest):
    def test_only_named_outputs_change(self):
        scratch, statuses, replaced = self.folder, set(), 0
        for seed in SEEDS:
            self.folder = scratch / str(seed)
            trial = Trial(self.folder, seed)
            with self.subTest(seed=seed, words=" ".join(trial.words)):
                fixed, before = trial.state()
                statuses.add(self.basport(*trial.words, status=(0, 1, 2)).returncode)
                fixed_after, after = trial.state()
                changed = [name for name in before if after[name] != before[name]]
                replaced += len(changed)
                self.assertEqual([name for name in changed if not trial.may_change(name)], [])
                self.assertEqual(fixed_after, fixed)
                self.assertEqual(list(self.folder.rglob(".basport-*")), [])
        self.assertLessEqual({0, 2}, statuses)
        self.assertGreater(replaced, len(SEEDS) // 10)
