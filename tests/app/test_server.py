import base64
import json
import socket
import tempfile
from concurrent.futures import ThreadPoolExecutor
from urllib.request import ProxyHandler, Request, build_opener

import pytest

import levtool
from levtool.app import limits
from levtool.app.hosts import Hosts
from levtool.app.routes import ROUTES
from levtool.app.server import create_app


def posted(address, route, **body):
    request = Request(
        f"{address}api/{route}", json.dumps(body).encode(), {"Content-Type": "application/json"}
    )
    with build_opener(ProxyHandler({})).open(request) as response:
        return response.read()


def app_with(monkeypatch, route):
    monkeypatch.setitem(ROUTES, "trial", route)
    return create_app()


@pytest.mark.parametrize(
    ("host", "origin", "status"),
    [
        ("127.0.0.1:8765", "http://127.0.0.1:8765", 200),
        ("localhost:9000", None, 200),
        ("[::1]:8765", "http://[::1]:8765", 200),
        ("other.example:8765", "http://other.example:8765", 403),
        ("localhost.other.example", None, 403),
        ("192.0.2.7:8765", None, 403),
        ("127.0.0.1:8765", "http://other.example", 403),
        ("127.0.0.1:8765", "http://127.0.0.1:3000", 403),
        ("127.0.0.1:8765", "null", 403),
    ],
)
def test_only_its_own_page_is_answered(client, host, origin, status):
    headers = {"Host": host} | ({"Origin": origin} if origin else {})
    assert client.post("/api/start", json={}, headers=headers).status_code == status
    assert client.get("/", headers=headers).status_code == status


def test_on_a_network_it_goes_by_its_numbers_and_its_own_names(monkeypatch):
    monkeypatch.setattr(socket, "gethostname", lambda: "Lab")
    monkeypatch.setattr(socket, "gethostbyname_ex", lambda _: ("lab.example", [], ["127.0.1.1", "192.0.2.7"]))
    hosts = Hosts.of("0.0.0.0", "0.0.0.0")
    assert hosts.names[0] == "192.0.2.7"
    for host in ("192.0.2.8:8765", "lab:8765", "LAB.example", "lab.local:8765", "localhost"):
        assert hosts.accepts(host, f"http://{host}")
    assert not hosts.accepts("lab.other.example:8765", None)
    assert not hosts.accepts("192.0.2.7:8765", "http://192.0.2.8:8765")


@pytest.mark.parametrize(
    ("path", "kind"),
    [
        ("/", "text/html"),
        ("/js/main.js", "text/javascript"),
        ("/css/base.css", "text/css"),
        ("/icon.svg", "image/svg+xml"),
        ("/../server.py", "application/json"),
    ],
)
def test_the_headers(client, path, kind):
    response = client.get(path)
    assert response.mimetype == kind
    assert response.headers["Content-Security-Policy"].startswith("default-src 'none'")
    assert response.headers["X-Content-Type-Options"] == "nosniff"
    assert response.headers["Cache-Control"] == "no-store"


@pytest.mark.parametrize(
    "body", ["", "[]", "{", '{"files": 3}', '{"files": {"a": 3}}', '{"name": []}', "[" * 9999]
)
def test_a_request_of_the_wrong_shape_gets_a_message(client, body):
    response = client.post("/api/sample", data=body, content_type="application/json")
    assert response.status_code == 400
    assert "again" in response.json["error"]["text"] or "Reload" in response.json["error"]["text"]


def test_a_fault_is_a_message_that_quotes_no_upload(monkeypatch, caplog):
    client = app_with(monkeypatch, lambda question: {}["student-01"]).test_client()
    response = client.post("/api/trial", json={})
    assert response.status_code == 500
    assert "fault of its own" in response.json["error"]["text"]
    assert "KeyError" in caplog.text
    assert "student-01" not in caplog.text + response.text
    assert "Traceback" not in caplog.text


def test_an_answer_is_json_that_a_browser_reads(monkeypatch):
    client = app_with(monkeypatch, lambda question: {"y": (1.5, float("inf"), float("nan"))}).test_client()
    assert client.post("/api/trial", json={}).text == '{"y":[1.5,null,null]}'


def test_a_route_that_forgets_its_files_still_cannot_read_the_disk(monkeypatch):
    client = app_with(monkeypatch, lambda question: {"rows": len(levtool.read("butane.csv").x)}).test_client()
    assert "not among the files" in client.post("/api/trial", json={}).json["error"]["text"]


def test_too_large_a_request_is_refused(client, ask):
    response = client.post(
        "/api/start", data=b" " * (limits.REQUEST_BYTES + 1), content_type="application/json"
    )
    assert "more than 20 MB" in response.json["error"]["text"]
    assert "more than 20 MB" in ask("start", {"a": bytes(20_000_001)}, status=400).json["error"]["text"]


def test_a_large_upload_and_its_answer_never_reach_the_disk(monkeypatch, served):
    monkeypatch.setattr(tempfile, "TemporaryFile", None)
    content = bytes(3_000_000)
    with served(app_with(monkeypatch, lambda question: {"echo": question.body["files"]["a"]})) as address:
        answer = posted(address, "trial", files={"a": base64.b64encode(content).decode()})
    assert base64.b64decode(json.loads(answer)["echo"]) == content


def test_thirty_clients_each_get_their_own_answers(address):
    """Each has a table of one name, with its own constant rate and its own unit: V = F_A0 X/(-r_A)."""

    def volume(number):
        time = ("min", "s", "h")[number % 3]
        table = f"X,-rA (mol/L/{time})\n0,{number}\n0.4,{number}\n0.8,{number}\n"
        answer = posted(
            address,
            "size",
            files={"rates.csv": base64.b64encode(table.encode()).decode()},
            source="rates.csv",
            stages=["pfr:0.5"],
            options={"fa0": "60 mol/min", "unit": "L"},
        )
        return json.loads(answer)["result"]["total"]

    with ThreadPoolExecutor(30) as clients:
        volumes = list(clients.map(volume, range(1, 31)))
    assert volumes == pytest.approx([30 / number * (1, 1 / 60, 60)[number % 3] for number in range(1, 31)])
