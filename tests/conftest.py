import json
import signal

import pytest
from hypothesis import settings

from support.display import isolate

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")
isolate()


@pytest.fixture
def cli(capsys):
    """Runs a headless command in this process. Returns (status, output, errors), with JSON parsed."""
    from sierpinski.main import main

    def run(*arguments):
        handler = signal.getsignal(signal.SIGINT)
        status = main(list(map(str, arguments)))
        signal.signal(signal.SIGINT, handler)
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in arguments and not status else out, err

    return run
