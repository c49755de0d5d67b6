"""`levtool app`."""

import gc
import sys
from contextlib import suppress

import click

# What stands for all of a computer's addresses, and the one among them to open a browser on.
_EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


@click.command("app")
@click.argument("file", required=False)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="The port to listen on. Default: 8765, or the next that is free.",
)
@click.option(
    "--host",
    default="127.0.0.1",
    metavar="ADDRESS",
    help="The address to listen on; 0.0.0.0 serves the whole network. Default: this computer only.",
)
@click.option("--no-browser", is_flag=True, help="Only print the page's address.")
def command(file: str | None, port: int | None, host: str, no_browser: bool) -> None:
    """Open a page to drop a table on, and drag the reactors.

    It opens on FILE, or on an example, and runs until you press Ctrl-C.

    \b
    Example:
      levtool app cstr_pfr_cstr.csv
    """
    with suppress(KeyboardInterrupt):
        _serve(file, port, host, no_browser)


def _serve(file: str | None, port: int | None, host: str, no_browser: bool) -> None:
    import threading
    import webbrowser

    from levtool.app.hosts import Hosts
    from levtool.app.opening import doubt_about, example_opening, opening_on
    from levtool.app.server import create_app
    from levtool.app.serving import listening_socket, warm_up, web_server

    opening = example_opening() if file is None else opening_on(file)
    doubt = doubt_about(opening)
    if doubt:
        _say(click.wrap_text(f"To settle on the page: {doubt}"))
    with listening_socket(host, port) as listening:
        address, port = listening.getsockname()[:2]
        hosts = Hosts.of(host, address)
        server = web_server(create_app(opening, hosts), listening)
        page = _url(_EVERY_ADDRESS.get(address, host), port)
        _say(f"levtool is at {page}")
        if hosts.on_network:
            _say(f"From other computers: {_url(hosts.names[0], port)}")
            _say(_exposure(list(opening.files) if file else []))
        _say("Press Ctrl-C to stop.")
        if not no_browser:
            # In a thread, since a browser that runs in the terminal would hold up the server.
            threading.Thread(target=webbrowser.open, args=[page], daemon=True).start()
        # While the browser starts. Its first request waits at the socket.
        warm_up()
        gc.freeze()
        gc.set_threshold(10_000)  # `main` all but stops the collector, which suits only a short run
        server.run()


def _url(host: str, port: int | None) -> str:
    if ":" in host:
        host = f"[{host}]"
    return f"http://{host}:{port}/"


def _exposure(served: list[str]) -> str:
    text = "Anyone who can reach this computer can use the page. There is no login, and nothing is encrypted."
    if served:
        text += f" They get all of {', '.join(served)}, and Size shows them the answers."
    return click.wrap_text(text)


def _say(text: str) -> None:
    from levtool.writers.terminal import encodable

    click.echo(encodable(text, sys.stdout.encoding))
