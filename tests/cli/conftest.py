import sys

import pytest

from mmulb.cli import main


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """The status, output and errors of a command, run in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["mmulb", *map(str, words)])
        with pytest.raises(SystemExit) as ended:
            main()
        return (ended.value.code, *capsys.readouterr())

    return run
