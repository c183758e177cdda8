"""The README's examples print what it shows, and nothing else."""

import re
import subprocess
import sys
from pathlib import Path


def test_the_session_in_the_readme():
    text = (Path(__file__).parents[2] / "README.md").read_text()
    blocks = re.findall(r"^```\n(sage: .*?)^```", text, re.MULTILINE | re.DOTALL)
    lines = "".join(blocks).splitlines()
    typed = [line.removeprefix("sage: ") for line in lines if line.startswith("sage: ")]
    script = f"""
from sage.all import *
from sage.repl.preparse import preparse
x = var("x")
for line in {typed!r}:
    exec(compile(preparse(line), "README", "single"))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    shown = [line for line in lines if not line.startswith("sage: ")]
    assert shown and (done.stdout.splitlines(), done.stderr) == (shown, "")
