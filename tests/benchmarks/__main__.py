import importlib
import os
import platform
import subprocess
import sys

USUAL = (
    "kernels",
    "window",
    "views_3d",
    "ensemble",
    "paths",
    "trajectories",
    "further",
    "tour",
    "exact",
    "pictures",
    "scans",
)
LONG = (
    "against",
    "coverage",
    "lattices",
    "agreement",
    "walk_claims",
    "curve_bounds",
    "level_limits",
    "deck",
    "monkey",
    "soak",
    "installs",
)


def main(arguments):
    if arguments and arguments[0] in USUAL + LONG:
        return importlib.import_module(f"benchmarks.{arguments[0]}").main(*arguments[1:])
    if arguments:
        return f"the benchmarks are {', '.join(USUAL + LONG)}"
    import llvmlite.binding

    print(f"{llvmlite.binding.get_host_cpu_name()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in USUAL:  # each in a fresh process, for its memory and its start-up
        print(f"\n== {name}", flush=True)
        subprocess.run([sys.executable, "-m", "benchmarks", name], check=True)


os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.exit(main(sys.argv[1:]))
