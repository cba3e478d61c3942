import logging
import threading

import pytest
from PySide6.QtCore import QCoreApplication, QEvent

from sierpinski.engine.simulation.simulation import Simulation
from sierpinski.gui.launch import tune_interpreter
from sierpinski.gui.system import preferences
from support import driver


@pytest.fixture(scope="session", autouse=True)
def tuned_as_the_app_is():
    tune_interpreter()


@pytest.fixture
def no_ensemble(monkeypatch):
    """The window's unseen ensemble never walks, which spares a core in a test that needs no fit."""
    monkeypatch.setattr(Simulation, "collect", lambda _: None)


@pytest.fixture
def launch(qtbot, caplog):
    """Opens real windows. The test fails on any logged error or warning, or a thread left behind."""
    windows, threads = [], set(threading.enumerate())
    preferences._settings().clear()

    def open_window(*arguments, **options):
        windows.append(driver.open_window(*map(str, arguments), **options))
        return windows[-1]

    logging.getLogger("vispy").addHandler(caplog.handler)
    yield open_window
    for window in windows:
        window.quit_now()
        assert window.model.worker.wait(60_000)
        window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    logging.getLogger("vispy").removeHandler(caplog.handler)
    assert not [t for t in set(threading.enumerate()) - threads if not isinstance(t, threading._DummyThread)]
    assert not [
        record.getMessage()
        for record in caplog.records + caplog.get_records("call")
        if record.levelno >= logging.WARNING
    ]
