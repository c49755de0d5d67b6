"""The words by which a header says where a concentration was taken. One run and a study share them.

Each is a regular expression, to be matched in any letter case. An underscore parts words, as a space does.
"""

_LETTERS = r"[^\W\d_]*"


def whole_words(words: str) -> str:
    return rf"(?<![^\W_])(?:{words})(?![^\W_])"


def _stems(stems: str) -> str:
    """Words that may start a compound, like the German Zulaufkonzentration."""
    return rf"(?<![^\W_])(?:{stems})s?"


# The fresh feed, or a batch at its start.
FEED = "|".join(
    [
        whole_words(f"feed|fed|init|ini|inicial|iniziale|voeding|(?:initial|start|alimenta){_LETTERS}"),
        _stems("zulauf|anfang|ausgangs(?=konz)|begin"),
        "начальная|初始|进料|초기",
    ]
)
# A reactor's inlet, which may be partly converted. A bare "in" may be a preposition, so each reader has
# its own rule for that.
INLET = "|".join(
    [
        whole_words("inlet|inflow|input|influent|entering|entrada|entr[ée]e|ingresso|entrata|ein|inlaat"),
        _stems("eingang|eintritt|einlass"),
        "入口",
    ]
)
OUTLET = "|".join(
    [
        whole_words(f"out|outlet|outflow|output|exit|effluent|leaving|final{_LETTERS}"),
        whole_words("salida|sa[íi]da|sortie|uscita|aus|uit|uitlaat"),
        _stems("ablauf|ausgang|austritt"),
        "出口",
    ]
)
