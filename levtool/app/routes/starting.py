"""What the page opens on, and the samples that an empty view offers."""

import base64
import hashlib
import json
from collections.abc import Callable, Mapping

from levtool.app import limits
from levtool.app.opening import Opening, sample
from levtool.app.questions import Answer, Question
from levtool.app.wording import said


def start_answer(opening: Opening) -> Answer:
    """`digest` tells the page whether the work that it kept began from this problem, or from another."""
    problem = {
        "files": _encoded(opening.files),
        "source": opening.source,
        "options": opening.options,
        "stages": opening.stages,
    }
    digest = hashlib.sha256(json.dumps(problem, sort_keys=True).encode()).hexdigest()
    limit = {"bytes": limits.REQUEST_BYTES, "text": said(limits.over_limit())["text"]}
    return {"problem": problem, "digest": digest, "limit": limit}


def _sample(question: Question) -> Answer:
    found = sample(question.get("name", str, ""))
    return {"files": _encoded(found.files), "source": found.source}


def _encoded(files: Mapping[str, bytes]) -> dict[str, str]:
    return {name: base64.b64encode(content).decode() for name, content in files.items()}


ROUTES: dict[str, Callable[[Question], Answer]] = {"sample": _sample}
