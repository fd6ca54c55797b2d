"""What is installed, the shells' completions, and the pre-commit hooks."""

import os
import re
import shutil
import subprocess
import unittest
from pathlib import Path

from harness import BASPORT, ROOT, BasportTest


def needs(command):
    return unittest.skipUnless(shutil.which(command), f"needs {command}")


class ToolTest(BasportTest):
    def call(self, *words, folder=".", status=0):
        hidden = ("MAKE", "MFLAGS", "GIT_", "BUILD")
        environment = {key: value for key, value in os.environ.items() if not key.startswith(hidden)}
        environment["CFLAGS"] = "-O0"  # the hook builds sooner
        environment["PRE_COMMIT_HOME"] = str(self.folder / "cache")
        environment["PATH"] = f"{Path(BASPORT).parent}:{environment['PATH']}"
        options = {"cwd": self.folder / folder, "env": environment, "text": True}
        done = subprocess.run(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options)
        self.assertEqual(done.returncode, status, done.stdout)
        return done.stdout


class Generated(ToolTest):
    def generate(self, kind, name=None):
        return self.write(name or kind, self.basport("generate", kind).stdout)

    @needs("man")
    def test_the_man_page_renders_without_a_warning(self):
        page = self.call("man", "--warnings", "-E", "UTF-8", "-l", self.generate("man"))
        self.assertTrue(page.startswith("BASPORT(1)"), page[:200])
        for part in ["basport translate", "--fail-on", "--device", "EXIT STATUS"]:
            self.assertIn(part, page)

    def test_bash_completes_commands_flags_and_values(self):
        script = self.generate("bash")
        expected = {
            "tra": "translate",
            "check --fai": "--fail-on",
            "check --format s": "sarif",
            "translate a.bas --to picaxe-08m": "picaxe-08m picaxe-08m2",
            "explain gosub-d": "gosub-depth",
            "check a.b": "",
        }
        for typed, offered in expected.items():
            setting = f"COMP_WORDS=(basport {typed}); COMP_CWORD={len(typed.split())}"
            said = self.call("bash", "-c", f'. ./{script}; {setting}; _basport; echo "${{COMPREPLY[*]}}"')
            self.assertCountEqual(said.split(), offered.split())

    @needs("fish")
    def test_fish_completes(self):
        typed = f"source {self.generate('fish')}; complete -C 'basport check --format sa'"
        self.assertEqual(self.call("fish", "--no-config", "-c", typed).split()[0], "sarif")

    @needs("zsh")
    def test_zsh_is_given_every_flag(self):
        stub = "_arguments() { print -rl -- $@ }; words=(basport check -); CURRENT=3"
        said = self.call("zsh", "-fc", f"{stub}; . ./{self.generate('zsh')}")
        self.assertIn("*--format[how to write the findings]:value:(text line json", said)

    def test_an_unknown_shell_is_refused(self):
        self.assertIn("bash, zsh or fish", self.basport("generate", "csh", status=2).stderr)


class Installed(ToolTest):
    def make(self, *words):
        build = os.path.relpath(Path(BASPORT).parent, ROOT)
        self.call("make", "-C", ROOT, "-o", f"{build}/basport", f"BUILD={build}", *words)

    def test_install_gives_a_working_tree_and_uninstall_takes_it_away(self):
        places = ["PREFIX=/opt/x", f"DESTDIR={self.folder}/stage"]
        self.make("install", *places)
        share = self.folder / "stage/opt/x/share"
        self.assertTrue((share / "man/man1/basport.1").is_file())
        sample = share / "basport/samples/picaxe/traffic-light.bas"
        self.assertIn("while 1 do", self.call("stage/opt/x/bin/basport", "translate", "--to=stickos", sample))
        self.make("uninstall", *places)
        self.assertEqual([path for path in self.folder.rglob("*") if path.is_file()], [])

    def test_the_installed_library_exports_only_what_its_header_declares(self):
        self.make("install", f"PREFIX={self.folder}")
        names = self.call("nm", "-g", "--defined-only", "--format=just-symbols", "lib/libbasport.a").split()
        declared = re.findall(r"\b(basport_\w+)[(;]", self.read("include/basport.h"))
        self.assertCountEqual([name for name in names if "asan" not in name], declared)
        flags = self.call("pkg-config", "--cflags", "--libs", "lib/pkgconfig/basport.pc")
        self.assertIn(f"-I{self.folder}/include", flags)
        self.assertIn(f"-L{self.folder}/lib -lbasport", flags)


@needs("pre-commit")
@unittest.skipIf("sanitized" in BASPORT, "the hook builds a plain binary of its own")
class Hooks(ToolTest):
    def git(self, folder, *words, status=0):
        person = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        return self.call("git", *person, *words, folder=folder, status=status)

    def use_hook(self, hook):
        source = f"{{repo: '{(self.folder / 'basport').as_uri()}', rev: v1, hooks: [{{id: {hook}}}]}}"
        self.write("class/.pre-commit-config.yaml", f"repos: [{source}]\n")

    def commit(self, text, status):
        self.write("class/lamp.bas", "#picaxe 08m2\n" + text)
        self.git("class", "add", ".")
        return self.git("class", "commit", "-m", "Light the lamp", status=status)

    def test_they_block_a_bad_commit_and_pass_a_good_one(self):
        shutil.copytree(ROOT, self.folder / "basport", ignore=shutil.ignore_patterns(".git", "build"))
        for words in [["init"], ["add", "."], ["commit", "-m", "Release"], ["tag", "v1"]]:
            self.git("basport", *words)
        self.use_hook("basport")
        self.git("class", "init")
        self.call("pre-commit", "install", folder="class")

        said = self.commit("goto nowhere\n", status=1)
        self.assertIn("Building basport", said)
        self.assertIn("undefined-name", said)
        self.assertNotIn("Building basport", self.commit("goto elsewhere\n", status=1))
        self.commit("high C.1\n", status=0)

        self.use_hook("basport-system")
        self.assertIn("undefined-name", self.commit("goto nowhere\n", status=1))
        self.use_hook("basport-fix")
        self.commit("sertxd (“a”)\n", status=1)
        self.assertIn('("a")', self.read("class/lamp.bas"))
