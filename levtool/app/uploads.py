"""The files of a class. They travel apart from those of the problem, so that their names cannot collide."""

from dataclasses import dataclass
from io import BytesIO
from zipfile import ZipFile, ZipInfo

from levtool.app.questions import Question
from levtool.errors import LevtoolError


@dataclass(frozen=True)
class Upload:
    """`name` has the folders that the file was dropped in."""

    name: str
    content: bytes

    def opened(self) -> BytesIO:
        stream = BytesIO(self.content)
        stream.name = self.name
        return stream


def uploads(question: Question, key: str) -> list[Upload]:
    """From a list of pairs, since two files may have one name."""
    found = []
    for pair in question.get(key, list, []):
        if not (isinstance(pair, list) and len(pair) == 2 and isinstance(pair[0], str) and pair[0]):
            raise LevtoolError(f'"{key}" in the request is not what this page sends. Reload the page.')
        name, content = pair
        found.append(Upload(name, Question.of({"files": {name: content}}).files[name]))
    return found


def only_upload(question: Question, key: str) -> Upload | None:
    found = uploads(question, key)
    if len(found) > 1:
        raise LevtoolError(f"{len(found)} files were dropped as the {key}. Drop only one.")
    return found[0] if found else None


def as_one(submissions: list[Upload]) -> Upload:
    """A single file as it is. A folder or several files as a zip, which is read as a folder would be."""
    if len(submissions) == 1 and "/" not in submissions[0].name:
        return submissions[0]
    by_name: dict[str, bytes] = {}
    for each in submissions:
        if by_name.setdefault(each.name, each.content) != each.content:
            raise LevtoolError(
                f"two different files are both called {each.name}, so the name does not tell whose each is. "
                "Drop the students' folders, and not the files in them."
            )
    zipped = BytesIO()
    with ZipFile(zipped, "w") as archive:
        for name, content in by_name.items():
            archive.writestr(ZipInfo(name), content)
    return Upload("the folder of submissions", zipped.getvalue())
