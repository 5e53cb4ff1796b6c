import signal
from pathlib import Path

import pytest
from hypothesis import settings

from relnet.cli import main

# A job in the background starts with Ctrl-C ignored, and so would the commands that tests run.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("quick", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def data() -> Path:
    """The folder of real networks, whose licences keep them out of the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("needs the real networks in ../shared/data, which are not in the repository")
    return folder


@pytest.fixture
def command(capsys, monkeypatch):
    """Runs a command line at 80 columns, and gives its status, output and errors."""
    monkeypatch.setenv("COLUMNS", "80")

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run
