"""A note for the reader of a page or a spreadsheet, who cannot follow advice about levtool's options."""

import re
from collections.abc import Sequence

from levtool.messages import WARNING, Mention, Message
from levtool.writers.pages.users_words import rewrite_ours

# Where a message names an option: its name in backticks, or a stage's option such as state=low.
_OPTION = re.compile(r"`\w+`|(?<!\S)[a-z_]{2,}=[\w.]")
_ASIDE = re.compile(r" \([^()]*\)")
_SENTENCE_BREAK = re.compile(r"(?<=[.?!])(?<!e\.g\.)(?<!i\.e\.) +")
_CLAUSE_BREAK = re.compile(r"; |: |, or ")
# Cut short, a sentence that opens like this would be left hanging: "If it is 1/r, or C, use ...".
_DEPENDENT = re.compile(r"(?:If|When|Where|Unless|To|For|Otherwise|Either)\b")


def without_advice(note: str, names: Sequence[str] = ()) -> str:
    """The note, less each aside, sentence or closing clause that names an option.

    The first sentence says what the note is about, so it stays, with its option put into words. The user's
    own words, and any of `names`, are never taken for options.

    >>> without_advice("The highest is used; state=low picks the lowest. Check `ca0`.")
    'The highest is used.'
    >>> without_advice("`bulk_density` was not used.")
    'The bulk density setting was not used.'
    """
    return rewrite_ours(note, _shortened, names)


def _shortened(note: str) -> str:
    if Message(note).is_warning:
        return WARNING + _shortened(note.removeprefix(WARNING))
    # The values go first, since one may hold a full stop or a bracket.
    note = Message(note).spelled(lambda mention: f"`{mention.option}`")
    if not _OPTION.search(note):
        return note
    for aside in _ASIDE.findall(note):
        if _OPTION.search(aside):
            note = note.replace(aside, "")
    first, *others = _SENTENCE_BREAK.split(note)
    sentences = [_before_option(first) or _in_words(first), *map(_before_option, others)]
    return " ".join(sentence for sentence in sentences if sentence)


def _before_option(sentence: str) -> str:
    """The whole clauses that come before the first option."""
    option = _OPTION.search(sentence)
    if option is None:
        return sentence
    breaks = list(_CLAUSE_BREAK.finditer(sentence, 0, option.start()))
    if _DEPENDENT.match(sentence):
        breaks = [each for each in breaks if each[0] == "; "]
    if not breaks:
        return ""
    return sentence[: breaks[-1].start()] + "."


def _in_words(sentence: str) -> str:
    words = Message(sentence).spelled(_setting)
    if sentence.startswith("`"):
        return words[0].upper() + words[1:]
    return words


def _setting(mention: Mention) -> str:
    return f"the {mention.option.replace('_', ' ')} setting"
