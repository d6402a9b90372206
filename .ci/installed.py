"""Check an installed gdpsolve: its kernels are compiled, and it solves the README's example."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

readme = (Path(__file__).parents[1] / "README.md").read_text(encoding="utf-8")
example = re.search(r"```yaml\n(.*?)```", readme, re.DOTALL)[1]
with tempfile.TemporaryDirectory() as folder:
    for arguments, wanted in ((["--version"], "compiled kernels"), (["-", "-q"], "optimal: objective 8.892")):
        command = [sys.executable, "-m", "gdpcli", *arguments]
        done = subprocess.run(command, input=example, cwd=folder, capture_output=True, text=True, check=False)
        print(done.stdout + done.stderr, end="")
        if wanted not in done.stdout:
            sys.exit(f"expected '{wanted}'")
