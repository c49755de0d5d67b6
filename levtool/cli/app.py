"""`levtool app`."""

import click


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
    import webbrowser

    from levtool.app.opening import opening_on
    from levtool.app.server import create_app
    from levtool.app.serving import listening_socket, web_server

    app = create_app(opening_on(file) if file else None)
    listening = listening_socket(host, port)
    address = f"http://{host}:{listening.getsockname()[1]}/"
    click.echo(f"levtool is at {address}")
    if not no_browser:
        webbrowser.open(address)
    web_server(app, listening).run()
