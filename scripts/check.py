"""Every check: style, types, layers, the built wheel, and the tests. Run it through scripts/test."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import venv
import zipfile
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ("__init__.py", "main.py", "py.typed", "engine", "gui", "resources")
FILL_CACHE = "from sierpinski.engine.simulation.warmup import fill_cache; fill_cache()"
BIN = Path(sys.executable).parent


def run(*command: object, cwd: Path = ROOT) -> None:
    subprocess.run(list(map(str, command)), cwd=cwd, check=True)


def copy_sources(names: tuple[str, ...], target: Path) -> None:
    target.mkdir(parents=True)
    for name in names:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, target / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy2(ROOT / name, target)


def style() -> None:
    run(BIN / "ruff", "check", ".")
    run(BIN / "ruff", "format", "--check", "--quiet", ".")


def types_and_layers() -> None:
    """Run import-linter and mypy on a copy of the sources, since both need a folder that is named after the package."""
    folder, settings = ROOT / "build" / "named", ROOT / "pyproject.toml"
    shutil.rmtree(folder, ignore_errors=True)
    copy_sources(PACKAGE, folder / "sierpinski")
    run(BIN / "lint-imports", settings, "--no-cache", cwd=folder)
    run(BIN / "mypy", "--config-file", settings, "--cache-dir", ROOT / ".mypy_cache", "sierpinski", cwd=folder)


def wheel() -> None:
    """Install the wheel where the checkout cannot be seen, borrowing only the dependencies, and use it."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        copy_sources((*PACKAGE, "pyproject.toml", "README.md", "LICENSE"), source := folder / "source")
        paths = (path for part in PACKAGE for path in (source / part, *(source / part).rglob("*")))
        expected = {f"sierpinski/{path.relative_to(source).as_posix()}" for path in paths if path.is_file()}
        run(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", source, cwd=folder)
        (built,) = folder.glob("*.whl")
        with zipfile.ZipFile(built) as archive:
            if differing := expected ^ {name for name in archive.namelist() if ".dist-info/" not in name}:
                sys.exit(f"the wheel and the sources differ in {sorted(differing)}")
        venv.create(home := folder / "env")
        paths_there = sysconfig.get_paths("venv", {"base": str(home)})
        run(sys.executable, "-m", "pip", "--python", home, "install", "-q", "--no-deps", built, cwd=folder)
        Path(paths_there["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"))
        program = Path(paths_there["scripts"], "sierpinski")
        result = json.loads(subprocess.check_output([program, "measure", "--steps", "5e8", "--json"], cwd=folder))
        if abs(result["d_w"] - 2.097) > 0.01:
            sys.exit(f"the installed program measured d_w = {result['d_w']}")
        run(program, "render", "--out", "still.png", "--size", "640x360", "--seconds", "0.2", cwd=folder)


def tests() -> None:
    run(BIN / "pytest", "-q", "--numprocesses", min(4, os.cpu_count() or 1), "--dist", "worksteal")


def passes(check: Callable[[], None]) -> bool:
    print(f"== {check.__name__.replace('_', ' ')}", flush=True)
    try:
        check()
    except subprocess.CalledProcessError:
        return False
    return True


def main() -> int:
    if sys.argv[1:]:
        return subprocess.call([BIN / "pytest", *sys.argv[1:]], cwd=ROOT)
    with subprocess.Popen([sys.executable, "-c", FILL_CACHE], cwd=ROOT):  # compile the kernels meanwhile, for the tests
        failed = [check.__name__ for check in (style, types_and_layers, wheel) if not passes(check)]
    if not passes(tests):
        failed.append(tests.__name__)
    return sys.exit(f"failed: {', '.join(failed)}") if failed else 0


if __name__ == "__main__":
    sys.exit(main())
