"""Listening on a port, with waitress."""

import errno
import importlib
import logging
import socket
import sys
from io import BytesIO

from flask import Flask
from waitress.server import BaseWSGIServer, create_server

from levtool.api.output import save
from levtool.api.sizing import size
from levtool.app.limits import REQUEST_BYTES
from levtool.app.opening import example_opening
from levtool.errors import LevtoolError

DEFAULT_PORT = 8765
_PORTS_TO_TRY = 20
_LIBRARIES = ("openpyxl", "xlsxwriter", "scipy.integrate", "scipy.interpolate", "scipy.optimize")


def listening_socket(host: str, port: int | None) -> socket.socket:
    """With no `port`, the first that is free from the default on. Port 0 leaves the choice to the system."""
    if not host.strip():  # which to a socket would mean every address
        raise LevtoolError(_not_this_computer(host))
    ports = range(DEFAULT_PORT, DEFAULT_PORT + _PORTS_TO_TRY) if port is None else [port]
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for each in ports:
        try:
            return socket.create_server((host, each), family=family)
        except OSError as error:
            if error.errno == errno.EACCES and port is not None:
                raise LevtoolError(
                    f"port {each} is not open to this user. Choose one above 1023 with --port."
                ) from None
            if error.errno not in (errno.EADDRINUSE, errno.EACCES):  # Windows reserves some ports
                raise LevtoolError(_not_this_computer(host)) from None
        except (TypeError, UnicodeError):  # a name that cannot be encoded
            raise LevtoolError(_not_this_computer(host)) from None
    raise LevtoolError(f"port {ports[0]} is in use, perhaps by levtool app. Choose another with --port.")


def _not_this_computer(host: str) -> str:
    return f'"{host}" is not an address of this computer. To serve on all that it has, pass --host 0.0.0.0.'


def web_server(app: Flask, listening: socket.socket) -> BaseWSGIServer:
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # that a class waits its turn is no news
    server = create_server(
        app,
        sockets=[listening],
        ident="levtool",
        threads=8,
        max_request_body_size=REQUEST_BYTES,
        # Beyond these sizes waitress would keep a request, or its answer, in a temporary file.
        inbuf_overflow=sys.maxsize,
        outbuf_overflow=sys.maxsize,
        recv_bytes=1 << 18,
        # A browser opens six connections and keeps them, and macOS lets a program have 256 files open.
        connection_limit=230,
        channel_timeout=15,
        cleanup_interval=2,
    )
    assert isinstance(server, BaseWSGIServer)  # as it is for one socket
    return server


def warm_up() -> None:
    """Size and plot the example, and load the libraries, so that no request waits for one."""
    example = example_opening()
    design = size(example.source, example.stages or (), files=example.files, **example.options)
    save(design, BytesIO(), format="svg")
    for library in _LIBRARIES:
        importlib.import_module(library)
