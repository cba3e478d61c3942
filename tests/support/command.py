"""The real program, in a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def start(*arguments, main=ROOT / "main.py", prefix=(), **environment):
    """An environment value of None removes the variable."""
    env = {key: value for key, value in (os.environ | environment).items() if value is not None}
    command = [*prefix, sys.executable, main, *map(str, arguments)]
    return subprocess.Popen(command, env=env, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8")


def run(*arguments, **options):
    """(status, standard output, standard error)."""
    with start(*arguments, **options) as process:
        out, err = process.communicate(timeout=200)
    return process.returncode, out, err
