"""What the page asks, and what it gets back. Each question brings its own files, so nothing is kept."""

import base64
import binascii
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from levtool.errors import LevtoolError

T = TypeVar("T")


@dataclass(frozen=True)
class Download:
    """A file for the browser to save."""

    name: str
    content: bytes


Answer = Mapping[str, Any] | Download


@dataclass(frozen=True)
class Question:
    """The JSON of one request. `files` goes to the API's `files`, which then never looks on the disk."""

    body: Mapping[str, Any]
    files: Mapping[str, bytes]

    @classmethod
    def of(cls, body: object) -> "Question":
        if not isinstance(body, dict) or not isinstance(body.get("files", {}), dict):
            raise LevtoolError("the request is not one that this page sends. Reload the page.")
        files = {}
        for name, content in body.get("files", {}).items():
            try:
                files[name] = base64.b64decode(content, validate=True)
            except (binascii.Error, TypeError, ValueError):
                raise LevtoolError(f"{name} did not arrive whole. Choose it again.") from None
        return cls(body, files)

    def get(self, key: str, kind: type[T], default: T) -> T:
        value = self.body.get(key)
        if value is None:
            return default
        if not isinstance(value, kind):
            raise LevtoolError(f'"{key}" in the request is not what this page sends. Reload the page.')
        return value

    def texts(self, key: str) -> list[str]:
        """A list of texts, such as the stages."""
        return [str(each) for each in self.get(key, list, [])]

    @property
    def source(self) -> str:
        """The name, among `files`, of the table or the problem."""
        name = self.get("source", str, "")
        if not name:
            raise LevtoolError("there is no file yet. Drop one on the page.")
        return name

    def options(self, allowed: Collection[str]) -> dict[str, Any]:
        """The options that are filled in, by their names in Python."""
        options = {}
        for name, value in self.get("options", dict, {}).items():
            if value is None or value in ("", []):
                continue
            if name not in allowed:
                raise LevtoolError(f"`{name}` does not apply here. Clear it.")
            if not _is_typed_value(value):
                raise LevtoolError(f"`{name}` in the request is not what this page sends. Reload the page.")
            options[name] = value
        return options


def _is_typed_value(value: object) -> bool:
    """Whether it is a text or a number, or a flat list or table of them."""
    if isinstance(value, dict):
        value = list(value.values())
    items = value if isinstance(value, list) else [value]
    return all(isinstance(item, str | int | float) for item in items)
