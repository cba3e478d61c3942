"""Lowers the priority of background work, so that drawing comes first. If the system refuses, the work goes on."""

import contextlib
import ctypes
import os
import sys
import threading

_NICENESS = 2  # enough to give drawing priority. At 10, any busy program would starve the ensemble.
_THREAD_PRIORITY_BELOW_NORMAL, _BELOW_NORMAL_PRIORITY_CLASS = -1, 0x4000  # Windows
_THIS_PROCESS, _THIS_THREAD = ctypes.c_void_p(-1), ctypes.c_void_p(-2)  # Windows's pseudo-handles
_QOS_CLASS_UTILITY = 0x11  # macOS. The class below it is confined to the slow cores.


def lower_this_thread() -> None:
    with contextlib.suppress(AttributeError, OSError):
        if sys.platform == "win32":
            ctypes.CDLL("kernel32").SetThreadPriority(_THIS_THREAD, _THREAD_PRIORITY_BELOW_NORMAL)
        elif sys.platform == "darwin":
            ctypes.CDLL(None).pthread_set_qos_class_self_np(_QOS_CLASS_UTILITY, 0)
        elif sys.platform == "linux":  # elsewhere, niceness belongs to the whole process
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), _NICENESS)


def lower_this_process() -> None:
    """Lower the priority of the calling thread, and of those that it starts."""
    with contextlib.suppress(AttributeError, OSError):
        if sys.platform == "win32":
            ctypes.CDLL("kernel32").SetPriorityClass(_THIS_PROCESS, _BELOW_NORMAL_PRIORITY_CLASS)
        else:
            os.nice(_NICENESS)
    if sys.platform == "darwin":  # its scheduler goes mainly by a thread's class
        lower_this_thread()
