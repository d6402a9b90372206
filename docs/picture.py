"""Draw the README's picture: run the command in a terminal, and save what stays on the screen as SVG."""

import contextlib
import io
import os
import pty
import re
import subprocess
import sys
import termios
from pathlib import Path

from rich.console import Console
from rich.text import Text

ARGUMENTS = ["problems/unit_commitment.yaml", "--set", "periods=8"]
COLUMNS = 84
ROOT = Path(__file__).parents[1]

LIVE_TABLE = re.compile(r"\x1b\[\?25l.*?\x1b\[\?25h\r?(\x1b\[1A\x1b\[2K)*", re.DOTALL)
WEB_FONT = re.compile(r"@font-face \{.*?\}", re.DOTALL)


def screen_after(arguments: list[str]) -> str:
    environment = {key: value for key, value in os.environ.items() if key not in ("CI", "NO_COLOR")}
    screen, line = pty.openpty()
    termios.tcsetwinsize(line, (100, COLUMNS))
    command = [sys.executable, "-m", "gdpcli", *arguments]
    shown = b""
    with subprocess.Popen(
        command, stdout=line, stderr=line, cwd=ROOT, env=environment | {"TERM": "xterm"}
    ) as run:
        os.close(line)
        with contextlib.suppress(OSError):  # how Linux ends a terminal's output
            while chunk := os.read(screen, 4096):
                shown += chunk
    if run.returncode:
        sys.exit(shown.decode())
    return LIVE_TABLE.sub("", shown.decode()).replace("\r\n", "\n")


def main() -> None:
    console = Console(record=True, width=COLUMNS, file=io.StringIO())
    console.print(Text(f"$ gdpsolve {' '.join(ARGUMENTS)}", "cyan"))
    console.print(Text.from_ansi(screen_after(ARGUMENTS).rstrip()), end="\n\n")
    picture = WEB_FONT.sub("", console.export_svg(title="", unique_id="run"))
    (ROOT / "docs/run.svg").write_text(picture, encoding="utf-8")


if __name__ == "__main__":
    main()
