"""The server, in this process, and a real browser."""

import base64
import os
import shutil
import threading
from contextlib import ExitStack, contextmanager

import pytest
from waitress import wasyncore

from levtool.app.server import create_app
from levtool.app.serving import listening_socket, web_server

_UNUSED_FEATURES = (
    # Chromium's own toolbar is a web page, which costs a third of the time of each new tab.
    "InitialWebUI",
    "PreloadTopChromeWebUI",
    "SpareRendererForSitePerProcess",
    "WebUIOmniboxAimPopup",
    "WebUIOmniboxFullPopup",
    "WebUIOmniboxPopup",
    "WebUIReloadButton",
    # This list replaces Playwright's, which keeps Chromium steady and off the network.
    "AimEnabled",
    "AvoidCorsURLLoaderRestartOnRedirect",
    "AvoidUnnecessaryBeforeUnloadCheckSync",
    "DestroyProfileOnBrowserClose",
    "HttpsFirstBalancedModeAutoEnable",
    "HttpsUpgrades",
    "LensOverlay",
    "MediaRouter",
    "NetworkTimeServiceQuerying",
    "OptimizationHints",
    "PaintHolding",
    "PreconnectToSearch",
    "ThirdPartyStoragePartitioning",
)


@pytest.fixture
def client():
    return create_app().test_client()


@pytest.fixture
def ask(client):
    """ask("size", files={"a.csv": text or bytes}, source="a.csv") posts that, and checks the status."""

    def ask(route, files=None, status=200, **body):
        contents = {
            name: base64.b64encode(content.encode() if isinstance(content, str) else content).decode()
            for name, content in (files or {}).items()
        }
        response = client.post(f"/api/{route}", json={"files": contents, **body})
        assert response.status_code == status, response.text
        return response

    return ask


@contextmanager
def _served(app, port=0):
    listening = listening_socket("127.0.0.1", port)
    server = web_server(app, listening)
    thread = threading.Thread(target=server.run, daemon=True)
    thread.start()
    try:
        yield f"http://127.0.0.1:{listening.getsockname()[1]}/"
    finally:
        server.task_dispatcher.shutdown()
        server.trigger.pull_trigger(lambda: wasyncore.close_all(server._map))
        thread.join(5)


@pytest.fixture(scope="session")
def served():
    """`with served(create_app(...)) as address` runs a server of the test's own."""
    return _served


@pytest.fixture(scope="session")
def address():
    """Of a server that opens on the example."""
    with _served(create_app()) as address:
        yield address


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.xdist_group("browser"))


@pytest.fixture(scope="session")
def browser():
    """Playwright keeps an event loop running in this thread, so no later test can use `asyncio.run`."""
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if program is None:
        if os.environ.get("LEVTOOL_REQUIRE_PROGRAMS"):
            pytest.fail("Chromium is not installed")
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=20_000)

    flags = ["--disable-gpu", f"--disable-features={','.join(_UNUSED_FEATURES)}"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=flags)
        yield browser
        browser.close()


@pytest.fixture
def new_page(browser, address):
    """new_page(has_touch=True, viewport=...) is a blank tab. A script error or policy breach fails."""
    faults = []

    def note(message):
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    with ExitStack() as contexts:

        def new_page(**settings):
            settings = {"base_url": address, "viewport": {"width": 1366, "height": 800}, **settings}
            context = contexts.enter_context(browser.new_context(**settings))
            context.set_default_timeout(20_000)
            context.on("weberror", lambda error: faults.append(str(error.error)))
            context.on("console", note)
            return context.new_page()

        yield new_page
    assert not faults


@pytest.fixture
def page(new_page):
    """A tab that is open on Size. page.goto("/#grade") shows another view."""
    page = new_page()
    page.goto("/")
    return page
