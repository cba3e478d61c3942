# Sourced by the other scripts, with $root and $purpose set. Leaves $python as the one in .venv.
for python in python3 python python3.14 python3.13 python3.12 python3.11 none; do
    "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && break
done
if [ "$python" = none ]; then
    echo "sierpinski: Python 3.11 or newer is needed, and none was found" >&2
    exit 1
fi
"$python" "$root/scripts/bootstrap.py" "$purpose" "$@" || exit
python="$root/.venv/bin/python"
[ -x "$python" ] || python="$root/.venv/Scripts/python.exe"
