"""`mmulb app`: where it listens, and that it stops."""

import os
import shutil
import socket
import subprocess
import sys
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import psutil
import pytest

from mmulb.cli.app import streamlit_arguments

LOOPBACK = "--server.address=127.0.0.1"


@pytest.fixture(autouse=True)
def no_settings(monkeypatch, tmp_path):
    for name in ("home", "work"):
        (tmp_path / name / ".streamlit").mkdir(parents=True)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.delenv("STREAMLIT_SERVER_ADDRESS", raising=False)


def test_by_default_it_is_private():
    _, script, *options = streamlit_arguments([])
    assert (Path(script).parent / ".streamlit" / "config.toml").exists()
    assert options == [LOOPBACK]


@pytest.mark.parametrize("words", [["--server.address", "localhost"], ["--server.address=localhost"]])
def test_a_flag_sets_the_address(words):
    assert streamlit_arguments(words)[2:] == words


def test_the_environment_sets_the_address(monkeypatch):
    monkeypatch.setenv("STREAMLIT_SERVER_ADDRESS", "localhost")
    assert LOOPBACK not in streamlit_arguments([])


@pytest.mark.parametrize("folder", ["home", "work"])
def test_a_config_file_sets_the_address(tmp_path, folder):
    (tmp_path / folder / ".streamlit" / "config.toml").write_text('[server]\naddress = "localhost"')
    assert LOOPBACK not in streamlit_arguments([])


def test_on_a_desktop_it_asks_nothing_serves_on_loopback_and_ends_when_terminated():
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    Path(".streamlit/config.toml").write_text(f"[server]\nport = {port}\nheadless = false")
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2]), "PYTHONUNBUFFERED": "1"}
    environment |= {"PATH": "", "BROWSER": shutil.which("true")}  # so that no real browser opens
    with subprocess.Popen(
        [sys.executable, "-m", "mmulb", "app"],
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
    ) as server:
        try:
            assert any(f":{port}".encode() in line for line in server.stdout)
            sockets = psutil.Process(server.pid).net_connections()
            assert [tuple(s.laddr) for s in sockets if s.status == psutil.CONN_LISTEN] == [
                ("127.0.0.1", port)
            ]
            # It prints its address just before it sets its signal handlers, and answers only after.
            with closing(HTTPConnection("127.0.0.1", port)) as visit:
                visit.request("GET", "/_stcore/health")
                assert visit.getresponse().status == 200
            server.terminate()
            assert server.wait(60) == 0
        finally:
            server.kill()
