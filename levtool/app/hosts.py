"""Whom the server answers.

Any site that is open in the same browser can send requests to this computer. They carry that site's Origin;
or, if the site has pointed its own name at this computer, that name as their Host. Both are refused.
"""

import ipaddress
import re
import socket
from dataclasses import dataclass

_HOST = re.compile(r"(?:\[(?P<address>[0-9a-f:.]+)\]|(?P<name>[\w.-]+))(?::\d{1,5})?")


@dataclass(frozen=True)
class Hosts:
    """The names that the server goes by. `on_network` says whether other computers can reach it."""

    names: tuple[str, ...] = ()
    on_network: bool = False

    @classmethod
    def of(cls, host: str, address: str) -> "Hosts":
        """For a server that was asked to listen on `host`, and so listens on `address`."""
        listening = ipaddress.ip_address(address)
        if listening.is_loopback:
            return cls((host.lower(),))
        names = _names_of_this_computer()
        if not listening.is_unspecified:
            names.insert(0, host)
        return cls(tuple(dict.fromkeys(name.lower() for name in names)), on_network=True)

    def accepts(self, host: str, origin: str | None) -> bool:
        """Given the two headers. Any port will do, since a tunnel or a container may change it."""
        host = host.lower()
        found = _HOST.fullmatch(host)
        if found is None:
            return False
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            return False
        name = found["address"] or found["name"]
        if name == "localhost" or name in self.names:
            return True
        try:
            address = ipaddress.ip_address(name)
        except ValueError:
            return False
        return self.on_network or address.is_loopback  # no site can point a number somewhere else


def _names_of_this_computer() -> list[str]:
    """Its addresses on the network come first, since they work where its name is unknown."""
    name = socket.gethostname()
    try:
        full_name, aliases, addresses = socket.gethostbyname_ex(name)
    except (OSError, UnicodeError):
        full_name, aliases, addresses = name, [], []
    on_network = [each for each in addresses if not ipaddress.ip_address(each).is_loopback]
    return [*on_network, full_name, name, *aliases, f"{name.partition('.')[0]}.local"]
