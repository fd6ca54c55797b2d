"""Runs the end-to-end tests, or those of test_NAME.py, and prints the count."""

import sys
import unittest
from pathlib import Path

pattern = f"test_{sys.argv[1] if len(sys.argv) > 1 else '*'}.py"
tests = unittest.defaultTestLoader.discover(str(Path(__file__).parent), pattern)
result = unittest.TextTestRunner(verbosity=2).run(tests)
failed = {getattr(test, "test_case", test).id() for test, _ in result.failures + result.errors}
passed = result.testsRun - len(failed) - len(result.skipped)
print(f"{passed} passed, {len(failed)} failed, {len(result.skipped)} skipped")
sys.exit(0 if passed and not failed else 1)
