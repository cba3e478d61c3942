"""Make .venv and install whatever is missing. Standard library only, and it speaks on standard error.

Usage: bootstrap.py run|test|benchmark [the program's arguments]
"""

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
HEADLESS = (
    "measure",
    "curve",
    "conductivity",
    "levels",
    "distribution",
    "rock",
    "reproduce",
    "--help",
    "-h",
    "--version",
)
WHICH_PYTHON = "use Python 3.11 to 3.14, or on an Intel Mac 3.11 to 3.13."
EXTRAS = {"run": "", "test": "[test]", "benchmark": "[test,benchmark]"}
XCB = "cursor0 glx0 icccm4 image0 keysyms1 randr0 render-util0 shape0 shm0 sync1 util1 xfixes0 xkb1"
QT_PACKAGES = [
    *("libgl1", "libegl1", "libgl1-mesa-dri", "libglib2.0-0", "libdbus-1-3", "libfontconfig1", "fonts-dejavu-core"),
    *("libx11-xcb1", "libxkbcommon-x11-0", *(f"libxcb-{name}" for name in XCB.split())),
]


def say(message: str) -> None:
    print(f"sierpinski: {message}", file=sys.stderr, flush=True)


def call(*command: object) -> bool:
    return subprocess.call(list(map(str, command)), stdin=subprocess.DEVNULL, stdout=sys.stderr, cwd=ROOT) == 0


def install_packages(wanted: list[str]) -> None:
    """Install any missing system packages with apt-get, on Debian and Ubuntu.

    Elsewhere, or if this fails, the program names what it lacks.
    """
    if not wanted or not (shutil.which("apt-get") and shutil.which("dpkg-query")):
        return
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Status} ${Package}\n"]
    lines = subprocess.run(query, capture_output=True, text=True).stdout.splitlines()
    present = {line.split()[1].removesuffix("t64") for line in lines if line.startswith("installed ")}
    if not (missing := [name for name in wanted if name not in present]):
        return
    say(f"these system packages are missing: {' '.join(missing)}")
    apt = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    if os.geteuid() != 0:
        if sys.stdin.isatty() and shutil.which("sudo"):
            print("Install them with sudo apt-get? [y/N] ", end="", file=sys.stderr, flush=True)
        if not (sys.stdin.isatty() and shutil.which("sudo") and sys.stdin.readline().lower().startswith("y")):
            return say(f"going on without them. To install them: sudo apt-get install {' '.join(missing)}")
        apt.insert(0, "sudo")
    say("installing them")
    call(*apt, "update")
    if not call(*apt, "install", "--yes", "--no-install-recommends", *missing):
        say("apt-get failed; going on without them")


def pip_install(purpose: str, *wanted: str) -> bool:
    """Install packages into .venv with pip, and return whether that succeeded.

    Only wheels are used, since building LLVM or FFmpeg would only fail later. Benchmarks may build from source, since
    some of the packages that they compare against have no wheels.
    """
    wheels = "--prefer-binary" if purpose == "benchmark" else "--only-binary=:all:"
    return call(PYTHON, "-m", "pip", "install", "-q", "--disable-pip-version-check", wheels, *wanted)


def install_without_films() -> bool:
    say("trying again without av, which only films need")
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    others = [name for name in needed if not name.startswith("av>")]
    return pip_install("run", *others) and pip_install("run", "--no-deps", "-e", ".")


def install_project(purpose: str) -> None:
    """Make .venv and install the project in it, unless that is already done.

    A stamp file records which pyproject.toml and extras the environment satisfies.
    """
    stamp, digest = VENV / "installed", hashlib.sha1((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    satisfying = [f"{digest} {other}" for other in list(EXTRAS)[list(EXTRAS).index(purpose) :]]
    if PYTHON.exists() and stamp.exists() and stamp.read_text() in satisfying:
        return
    if not os.access(ROOT, os.W_OK):
        sys.exit(f"sierpinski: cannot make {VENV}. Copy the folder somewhere writable, or pip install it.")
    if not importlib.util.find_spec("ensurepip"):
        install_packages([f"python3.{sys.version_info.minor}-venv"])
    if not PYTHON.exists() or subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True).returncode:
        say("making .venv")
        if not call(sys.executable, "-m", "venv", "--clear", VENV):
            sys.exit("sierpinski: could not make .venv. Install your system's python3-venv package.")
    say("installing Python packages into .venv; the first time takes a minute or two")
    if not pip_install(purpose, "-e", f".{EXTRAS[purpose]}") and not (purpose == "run" and install_without_films()):
        sys.exit(
            "sierpinski: pip failed; its messages are above. If it found no matching version of a package, that has no "
            f"wheel for this Python on this machine: {WHICH_PYTHON} Then delete .venv. Otherwise, check the network."
        )
    stamp.write_text(satisfying[0])


def main(purpose: str, *arguments: str) -> None:
    if purpose != "run" or not set(arguments) & set(HEADLESS):
        virtual_display = purpose != "run" or ("render" in arguments[:1] and not os.environ.get("DISPLAY"))
        install_packages(QT_PACKAGES + ["xvfb", "xauth"] * virtual_display)
    install_project(purpose)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
