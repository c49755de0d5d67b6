"""The web application: the page's own files, and one route for each question."""

import json
import logging
import math
import traceback
from collections.abc import Mapping
from io import BytesIO
from pathlib import Path

from flask import Flask, Response, abort, request, send_file
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from levtool.app import limits
from levtool.app.hosts import Hosts
from levtool.app.opening import Opening, example_opening, samples
from levtool.app.questions import Download, Question
from levtool.app.routes import ROUTES
from levtool.app.routes.starting import start_answer
from levtool.app.wording import said
from levtool.errors import LevtoolError
from levtool.limits import OverLimit, within

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": POLICY,
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
}
# Stated here because Python asks Windows, which may call a script plain text. A browser would not run that.
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_STATIC = Path(__file__).with_name("static")
_LOG = logging.getLogger("levtool")


def create_app(opening: Opening | None = None, hosts: Hosts | None = None) -> Flask:
    """By default it opens on the example, and answers only this computer."""
    samples()  # now, since a request may not read the disk
    start = start_answer(opening or example_opening())
    routes = dict(ROUTES)
    routes["start"] = lambda question: start
    page_files = _page_files()
    known_hosts = hosts or Hosts()

    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = limits.REQUEST_BYTES
    app.register_error_handler(Exception, _error_response)

    @app.before_request
    def refuse_other_sites() -> Response | None:
        if known_hosts.accepts(request.headers.get("Host", ""), request.headers.get("Origin")):
            return None
        return _refusal("levtool answers only its own page, at the address that it printed.", 403)

    @app.get("/")
    @app.get("/<path:name>")
    def page_file(name: str = "index.html") -> Response:
        if name not in page_files:
            abort(404)
        return Response(page_files[name], mimetype=_MEDIA_TYPES[Path(name).suffix])

    @app.post("/api/<name>")
    def answer(name: str) -> Response:
        if name not in routes:
            abort(404)
        question = Question.of(_body())
        limits.require_small(question.files)
        with within(limits.WORK):
            result = routes[name](question)
        if isinstance(result, Download):
            return send_file(BytesIO(result.content), as_attachment=True, download_name=result.name)
        return _json(result)

    @app.after_request
    def with_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    return app


def _page_files() -> dict[str, bytes]:
    paths = [path for path in _STATIC.rglob("*") if path.suffix in _MEDIA_TYPES]
    return {path.relative_to(_STATIC).as_posix(): path.read_bytes() for path in paths}


def _body() -> object:
    try:
        return request.get_json(silent=True)
    except RecursionError:
        return None


def _json(answer: Mapping[str, object], status: int = 200) -> Response:
    try:
        text = json.dumps(answer, separators=(",", ":"), allow_nan=False)
    except ValueError:
        text = json.dumps(_finite(answer), separators=(",", ":"))
    return Response(text, status, mimetype="application/json")


def _finite(value: object) -> object:
    """With null for NaN and infinity, which JSON does not have."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: _finite(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(each) for each in value]
    return value


def _refusal(text: str, status: int) -> Response:
    return _json({"error": said(text)}, status)


def _error_response(error: Exception) -> Response:
    if isinstance(error, LevtoolError):
        return _refusal(str(error), 400)
    if isinstance(error, OverLimit):
        return _refusal(limits.over_limit(str(error)), 400)
    if isinstance(error, RequestEntityTooLarge):
        return _refusal(limits.over_limit(), 413)
    if isinstance(error, HTTPException):
        return _refusal("there is nothing at this address.", error.code or 400)
    # The error's own text may quote an upload, so only its kind and its place are logged.
    place = traceback.extract_tb(error.__traceback__)[-1]
    _LOG.error("A request failed: %s in %s, line %s.", type(error).__name__, place.filename, place.lineno)
    return _refusal("levtool could not work this out, through a fault of its own. Undo the last change.", 500)
