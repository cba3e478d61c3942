"""Exits with 0 if every package has a wheel for the Python that runs it. It must run on any Python 3."""

import platform
import sys

is_intel_mac = sys.platform == "darwin" and platform.machine() == "x86_64"
newest = (3, 13) if is_intel_mac else (3, 14)
may_be_too_new = "--or-newer" in sys.argv and not is_intel_mac  # wheels for a newer Python may have come out since
sys.exit(not (sys.version_info[:2] >= (3, 11) and (sys.version_info[:2] <= newest or may_be_too_new)))
