"""A note without its advice about the command line, which the reader of a page cannot follow."""

import re

_FLAG = re.compile(r"(?<![\w-])(?:--[a-z][a-z0-9-]*|-o\b)|(?<!\S)[a-z_]{2,}=[\w.]")
_SENTENCE_BREAK = re.compile(r"(?<=[.?!])(?<!e\.g\.)(?<!i\.e\.) +")
_CLAUSE_BREAK = re.compile(r"; |: |, or ")
# Cut short, a sentence that opens like this would be left hanging.
_DEPENDENT = re.compile(r"(?:If|When|Where|Unless|To|For|Otherwise|Either)\b")
_WARNING = "Warning: "


def without_flags(note: str) -> str:
    """The note, less each sentence or closing clause that names a flag.

    The first sentence says what the note is about, so it stays, with its flag put into words.

    >>> without_flags("The highest is used; state=low picks the lowest. Check --ca0.")
    'The highest is used.'
    >>> without_flags("--bulk-density was not used.")
    'The bulk density setting was not used.'
    """
    if not _FLAG.search(note):
        return note
    if note.startswith(_WARNING):
        return _WARNING + without_flags(note.removeprefix(_WARNING))
    note = re.sub(r" \([^()]*\)", lambda aside: "" if _FLAG.search(aside[0]) else aside[0], note)
    first, *rest = _SENTENCE_BREAK.split(note)
    sentences = [_before_flag(first) or _in_words(first), *map(_before_flag, rest)]
    return " ".join(filter(None, sentences))


def _before_flag(sentence: str) -> str:
    """The whole clauses that come before the first flag."""
    flag = _FLAG.search(sentence)
    if flag is None:
        return sentence
    breaks = list(_CLAUSE_BREAK.finditer(sentence, 0, flag.start()))
    if _DEPENDENT.match(sentence):
        breaks = [each for each in breaks if each[0] == "; "]
    return f"{sentence[: breaks[-1].start()]}." if breaks else ""


def _in_words(sentence: str) -> str:
    def named(flag: re.Match[str]) -> str:
        article = "the" if flag.start() else "The"
        return f"{article} {flag[1].replace('-', ' ')} setting"

    return re.sub(r"(?<![\w-])--([a-z][a-z0-9-]*)", named, sentence)
