"""Background work asks each system for a low priority. Only Linux's answer can be read back here."""

import os
import sys
import threading
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from sierpinski.engine.walk import pools, priority


def in_a_background_walk(look, monkeypatch):
    monkeypatch.setattr(pools, "run_batch", lambda *_: look())
    pool = pools.Threads(1, background=True)
    seen = pool.submit(None, None, None).result(60)
    pool.close()
    return seen


def library_on(platform, monkeypatch):
    library = Mock()
    monkeypatch.setattr(priority, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(priority, "ctypes", SimpleNamespace(CDLL=lambda _: library))
    monkeypatch.setattr(priority, "os", SimpleNamespace(nice=library.nice))
    return library


@pytest.mark.skipif(sys.platform != "linux", reason="Linux's niceness belongs to a thread")
def test_on_linux_only_the_walking_thread_is_lowered(monkeypatch):
    def niceness():
        return os.getpriority(os.PRIO_PROCESS, threading.get_native_id())

    before = niceness()
    assert in_a_background_walk(niceness, monkeypatch) >= 2 and niceness() == before


def test_on_windows_threads_and_jobs_go_below_normal(monkeypatch):
    kernel32 = library_on("win32", monkeypatch)
    in_a_background_walk(lambda: None, monkeypatch)
    assert kernel32.SetThreadPriority.call_args.args[1] == -1 and not kernel32.SetPriorityClass.called
    priority.lower_this_process()
    assert kernel32.SetPriorityClass.call_args.args[1] == 0x4000


def test_on_a_mac_threads_and_jobs_take_the_utility_class(monkeypatch):
    system = library_on("darwin", monkeypatch)
    in_a_background_walk(lambda: None, monkeypatch)
    assert not system.nice.called
    priority.lower_this_process()
    assert [call.args for call in system.pthread_set_qos_class_self_np.call_args_list] == [(0x11, 0)] * 2
