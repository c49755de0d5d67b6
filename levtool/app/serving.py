"""Listening on a port."""

import errno
import socket

from flask import Flask
from waitress.server import BaseWSGIServer, create_server

from levtool.errors import LevtoolError

DEFAULT_PORT = 8765
_PORTS_TO_TRY = 20


def listening_socket(host: str, port: int | None) -> socket.socket:
    """With no `port`, the first that is free from the default on. Port 0 leaves the choice to the system."""
    ports = range(DEFAULT_PORT, DEFAULT_PORT + _PORTS_TO_TRY) if port is None else [port]
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for each in ports:
        try:
            return socket.create_server((host, each), family=family)
        except OSError as error:
            if error.errno == errno.EACCES:
                raise LevtoolError(
                    f"port {each} is not open to this user. Choose one above 1023 with --port."
                ) from None
            if error.errno != errno.EADDRINUSE:
                raise LevtoolError(_not_this_computer(host)) from None
        except (TypeError, UnicodeError):  # a name that cannot be encoded
            raise LevtoolError(_not_this_computer(host)) from None
    raise LevtoolError(f"port {ports[0]} is in use, perhaps by levtool app. Choose another with --port.")


def _not_this_computer(host: str) -> str:
    return f'"{host}" is not an address of this computer. To serve on all that it has, pass --host 0.0.0.0.'


def web_server(app: Flask, listening: socket.socket) -> BaseWSGIServer:
    server = create_server(app, sockets=[listening])
    assert isinstance(server, BaseWSGIServer)  # as it is for one socket
    return server
