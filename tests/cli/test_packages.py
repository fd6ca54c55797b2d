"""make/packages.sh, with a stand-in for apt-get."""

import os
import subprocess

from harness import ROOT, BasportTest

# Fails with $FAULT the first time that it gets each command.
APT = """#!/bin/sh
echo "$1" >>calls
[ "$(grep -c "$1" calls)" = 1 ] || exit 0
echo "$FAULT" >&2
exit 100
"""


class Packages(BasportTest):
    def install(self, fault):
        for name, script in {
            "apt-get": APT,
            "sudo": '#!/bin/sh\nexec "$@"\n',
            "sleep": "#!/bin/sh\n",
        }.items():
            (self.folder / self.write(f"bin/{name}", script)).chmod(0o755)
        path = f"{self.folder}/bin:{os.environ['PATH']}"
        return subprocess.run(
            ["sh", ROOT / "make/packages.sh", "build"],
            cwd=self.folder,
            env={"PATH": path, "CC": "no-such-compiler", "FAULT": fault},
            capture_output=True,
            text=True,
            check=False,
        )

    def test_it_waits_for_a_lock(self):
        done = self.install(
            "E: Could not get lock /var/lib/apt/lists/lock. It is held by process 7 (apt-get)"
        )
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("Waiting", done.stderr)
        self.assertEqual(self.read("calls").split(), ["update", "update", "install", "install"])

    def test_any_other_failure_ends_it(self):
        done = self.install(
            "E: Could not open lock file /var/lib/apt/lists/lock - open (13: Permission denied)"
        )
        self.assertNotEqual(done.returncode, 0)
        self.assertIn("Permission denied", done.stderr)
        self.assertEqual(self.read("calls").split(), ["update"])
