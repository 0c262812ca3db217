"""Runs mypy on a copy of the source laid out as it installs.

mypy cannot follow the mapping of top-level folders into one package, and then passes real errors. To show that
this check can fail, the copy also holds a planted error, which mypy must find.
"""

import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PLANTED = "from hanlex.text.hangul import to_jamo\n\nto_jamo(1)\n"


def main():
    project = ROOT / "pyproject.toml"
    folders = tomllib.loads(project.read_text(encoding="utf-8"))["tool"]["setuptools"]["package-dir"]
    with tempfile.TemporaryDirectory() as copy:
        for package, folder in (folders | {"benchmarks": "benchmarks"}).items():
            shutil.copytree(ROOT / folder, Path(copy, *package.split(".")))
        Path(copy, "hanlex", "planted.py").write_text(PLANTED)
        options = ["--config-file", project, "--cache-dir", ROOT / ".mypy_cache", "--no-error-summary"]
        command = [sys.executable, "-m", "mypy", *options, "hanlex", "benchmarks"]
        report = subprocess.run(command, cwd=copy, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    planted = [line for line in report if "planted.py" in line and "[arg-type]" in line]
    others = [line for line in report if line not in planted]
    if not planted:
        others.append("mypy missed the planted error, so it is not following the package's imports.")
    print("\n".join(others) or "mypy found the planted error and no other.")
    return bool(others)


if __name__ == "__main__":
    sys.exit(main())
