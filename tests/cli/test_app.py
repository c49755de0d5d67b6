import os
import re
import signal
import socket
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

import pytest

from levtool.app import serving
from levtool.app.opening import doubt_about, opening_on
from levtool.cli.app import _exposure

from support import ROOT, write


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process")
def test_it_prints_its_address_serves_the_page_and_stops_quietly():
    with subprocess.Popen(
        [sys.executable, "-m", "levtool", "app", "examples/butane.toml", "--port", "0", "--no-browser"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    ) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
            with build_opener(ProxyHandler({})).open(address) as response:
                assert b"<title>levtool" in response.read()
            server.send_signal(signal.SIGINT)
            assert server.communicate(timeout=20)[1] == ""
            assert server.returncode == 0
        finally:
            server.kill()


def test_a_port_in_use_is_refused_or_passed_over(run, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port} is in use" in run(f"app --port {port} --no-browser", 2).err
        monkeypatch.setattr(serving, "DEFAULT_PORT", port)
        with serving.listening_socket("127.0.0.1", None) as free:
            assert free.getsockname()[1] > port


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("missing.csv", None, "does not exist"),
        ("class", None, "is a folder"),
        ("words.txt", "hello", "words.txt"),
        ("empty.csv", "", "is empty"),
        ("p.toml", 'table = "gone.csv"', "gone.csv does not exist"),
        ("p.toml", 'table = "butane.csv"\nstages = "cstr:0.5,n=500"', "more than 100 stages"),
    ],
)
def test_a_bad_file_is_an_error(run, monkeypatch, name, text, reason):
    monkeypatch.setattr(serving, "listening_socket", None)  # so that a failure here does not serve for ever
    if text is not None:
        write(name, text)
    assert reason in run(f"app {name}", 2).err


def test_a_table_in_doubt_is_left_to_the_page():
    write("two.csv", "X,-rA (mol/L/s),-rA (mol/L/min)\n0,1,2\n0.4,0.5,1\n0.8,0.2,0.3\n")
    assert "two.csv" in doubt_about(opening_on("two.csv"))
    assert doubt_about(opening_on("butane.csv")) is None


def test_serving_a_network_names_what_it_gives_away():
    words = " ".join(_exposure(["rates.csv", "week2.toml"]).split())
    assert "no login" in words
    assert "rates.csv, week2.toml, and Size shows them the answers" in words


def test_other_commands_do_not_load_the_server():
    code = "import sys, levtool.cli; sys.exit(bool({'flask', 'waitress'} & set(sys.modules)))"
    subprocess.run([sys.executable, "-c", code], check=True, env=os.environ | {"PYTHONPATH": str(ROOT)})
