"""The web application: the page's own files, and one route for each question."""

from io import BytesIO

from flask import Flask, Response, abort, jsonify, request, send_file

from levtool.app.opening import Opening, example_opening
from levtool.app.questions import Download, Question
from levtool.app.routes import ROUTES
from levtool.app.routes.starting import start_answer
from levtool.app.wording import said
from levtool.errors import LevtoolError

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def create_app(opening: Opening | None = None) -> Flask:
    start = start_answer(opening or example_opening())
    routes = dict(ROUTES)
    routes["start"] = lambda question: start
    app = Flask(__name__, static_url_path="")

    @app.get("/")
    def page() -> Response:
        return app.send_static_file("index.html")

    @app.post("/api/<name>")
    def answer(name: str) -> Response:
        if name not in routes:
            abort(404)
        result = routes[name](Question.of(request.get_json(silent=True)))
        if isinstance(result, Download):
            return send_file(BytesIO(result.content), as_attachment=True, download_name=result.name)
        return jsonify(result)

    @app.errorhandler(LevtoolError)
    def refused(error: LevtoolError) -> tuple[Response, int]:
        return jsonify(error=said(str(error))), 400

    @app.after_request
    def with_policy(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = POLICY
        return response

    return app
