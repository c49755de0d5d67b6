"""What a header's name means. Foreign names are mapped to our own here, once.

The meaning of a column is its *role*:

| Role                  | Quantity                                                    |
| --------------------- | ----------------------------------------------------------- |
| x, ca, pressure       | conversion, concentration of A, total pressure              |
| rate                  | -r_A                                                        |
| inverse, levenspiel   | 1/(-r_A), F_A0/(-r_A)                                       |
| sd, shared            | the scatter of a rate, and an error that the rows share     |
| fa0, ca0, v0, epsilon | the feed                                                    |
| time, tau             | time, space time                                            |
| volume, mass          | the size of a reactor, or the mass of its catalyst          |
| size_per_feed         | V/F_A0 or W/F_A0                                            |
"""

import re

from levtool.units.words import without_accents

# -rA, r, -dCA/dt, or the #NAME? (in several languages) that a spreadsheet makes of a typed -rA.
_RATE = r"(?:-r[a-z0-9]{0,6}|ra?|-?dca?/dt|#n(?:ame|om|aam|ome)\?|#¿nombre\?)"
_ANY_RATE = rf"-?(?:{_RATE}|(?:reaction)?rate)"
# F, FA, FA0, F0, FAin.
_FLOW = r"f(?:a[0o]?|[0o]|ain)"
# Matched, in this order, against the `key_of` a whole name or of one word in it.
_SYMBOLS = {
    "levenspiel": rf"-?{_FLOW}/{_ANY_RATE}",
    "inverse": rf"-?1/{_ANY_RATE}|{_ANY_RATE}\^-1",
    "size_per_feed": rf"[vw](?:cat)?/(?:{_FLOW}|fa?)",
    "rate": _RATE,
    "x": r"[xχ](?:a(?:out|f|exit)?|out|exit)?|fa|ua",
    "fa0": r"f(?:a[0o]|0|ain)",
    "ca0": r"c(?:a[0o]|[0o]|a?in|afeed)",
    "v0": r"[vυνq][0o]|q",
    "epsilon": r"(?:eps|epsilon|varepsilon|[εϵ])a?",
    "ca": r"ca?(?:out|f|exit|t)?",
    "tau": r"tau|τ",
    "time": r"t",
    "volume": r"vr?",
    "mass": r"w(?:cat)?",
    "pressure": r"p(?:t|tot|total)?|π",
}
# "Rate", in the languages that a lab sheet is likely to be in.
_RATE_WORDS = (
    r"\brates?\b|geschwindigkeit|reaktionsrate|vitesse|veloci[dt]|\btaxa\b|\btasa\b|snelheid|hastighe|szybko"
    r"|\bh[ıi]z|скорост|速率|速度|속도"
)
# Searched for anywhere in a name, in this order.
_WORDS = {
    "fa0": r"molar (?:feed|flow)|feed (?:molar )?rate",
    "v0": r"flow|debit|caudal|durchfluss|volumenstrom",
    "inverse": rf"(?:inverse|reciprocal).*(?:{_RATE_WORDS})",
    "rate": _RATE_WORDS,
    "x": r"conver[st]|\bconv\b|umsatz|umwandlung|omzetting|omsattning|konver[sz]|konwersj|przemiany"
    r"|donus[uü]m|конверси|превращени|转化率|轉化率|転化率|反応率|전환율",
    "ca0": r"(?:feed|inlet|initial) conc",
    "ca": r"\bconc|konz|koncentr|stezenie|농도|концентрац|浓度|濃度",
    "tau": r"space time|residence|verweilzeit",
    "time": r"time|zeit|temps\b|tiempo|tempo\b|clock|minutes|seconds|hours|elapsed"
    r"|tijd|\bczas\b|\btid\b|\baika\b|\bzaman\b|\bwaktu\b|время|时间|時間|시간",
    "pressure": r"pressure|druck|pression|presion",
    "volume": r"volum",
    "mass": r"catalyst|weight|\bmass",
}
# "sd", "std. dev.", "error", "±" and the like.
_SCATTER = re.compile(
    r"(?<![a-z])(?:r?sd|s\.d|std\w*|stdev|st\.? ?dev|sem?|sigma|err|error|cv|uncertainty)(?![a-z])|σ|±|\+/?-"
    r"|standard ?(?:dev|err|abw)|ecart|desviacion"
)
# A function of a quantity, or a relative of it, is not the quantity: "ln rate", "X eq", "1 - X".
_DERIVED = re.compile(
    r"(?<![a-z])(?:ln|log\w*|sqrt|delta|eq|equil\w*|constant|variance|ci|resid|residuals?|unconverted|heating|stirr\w*)"
    r"(?![a-z])|[δ√]|\^2|1 ?- ?\(?(?:x|conv)|^1 ?/|100 ?- ?x"
)
# The substrate of an enzyme or a culture. A lower-case s is more often seconds or a standard deviation.
SUBSTRATE = re.compile(r"\W*(?:S|\[[Ss]\]|(?i:substrate?))(?:[\s,]*[(\[]S[)\]]|, S|\W*)")
_BY_UNIT = {"concentration": "ca", "pressure": "pressure", "volumetric flow": "v0", "time": "time"}


def key_of(name: str) -> str:
    """The name in lower case, without spaces, brackets or subscript marks: "fa0" for `$F_{A0}$`."""
    return re.sub(r"[\s_{}$\\()\[\]'*=,:.\"]", "", name.replace("[A]", "CA").lower())


def symbol_role(name: str) -> str | None:
    """The meaning of a name that is just a symbol, such as F_A0."""
    key = key_of(name)
    for role, symbol in _SYMBOLS.items():
        if re.fullmatch(symbol, key):
            return role
    return None


def role_of(name: str, unit_kind: str | None) -> str | None:
    """The meaning of a column with this name. `unit_kind` is "rate", "inverse", "percent" or a Unit's kind.

    A symbol counts for more than a word, and the unit has the last say.

    >>> role_of("Umsatz", None), role_of("flow", "molar flow"), role_of("ln rate", None)
    ('x', 'fa0', None)
    """
    words = without_accents(name.replace("_", " "))
    if words.startswith("shared error"):
        return "shared"
    if _SCATTER.search(words):
        return _scatter_role(words, unit_kind)
    if name.strip() == "T" and unit_kind != "time":
        return None  # a temperature
    if SUBSTRATE.fullmatch(name) and unit_kind in (None, "concentration", "density"):
        return "ca"

    role = symbol_role(name)
    if role is None:
        role = _last_symbol_role(name)
        if role not in ("inverse", "levenspiel") and _DERIVED.search(words):
            return None
    if role is None:
        if "/" in name and unit_kind not in ("rate", "inverse"):
            return None  # a ratio that is none of ours
        role = _word_role(words)
    return _settled_by_unit(role, name, unit_kind)


def _scatter_role(words: str, unit_kind: str | None) -> str | None:
    """Only the scatter of the rate is read: "sd" and "sd of rate", but not "sd of X"."""
    subject = _SCATTER.sub(" ", words).replace(" of ", " ").strip()
    if role_of(subject, unit_kind) in (None, "rate", "inverse", "levenspiel"):
        return "sd"
    return None


def _last_symbol_role(name: str) -> str | None:
    """The role of the last symbol among several words: the -rA of "measured -rA at X"."""
    name = re.sub(r"\s*/\s*", "/", name)
    subject = re.split(r"(?i)\s(?:at|vs\.?|versus|for)\s", name)[0]
    for word in reversed(re.split(r"\s+(?![/)])", subject)):
        key = key_of(word)
        # A lone letter among words is seldom a symbol: the C of "at 30 C".
        if (len(key) > 1 or key == "x") and (role := symbol_role(word)):
            return role
    return None


def _word_role(words: str) -> str | None:
    for role, pattern in _WORDS.items():
        if re.search(pattern, words):
            return role
    return None


def _settled_by_unit(role: str | None, name: str, unit_kind: str | None) -> str | None:
    """The role that a name suggests, corrected or supplied by its unit."""
    if unit_kind is None:
        return role
    # A zero-order rate constant has a rate's unit too.
    if unit_kind == "rate" and role not in ("inverse", "levenspiel") and key_of(name) != "k":
        return "rate"
    if unit_kind == "inverse" and role in ("tau", "time"):
        return "size_per_feed"  # a contact time, W/F_A0
    if unit_kind == "inverse" and role not in ("size_per_feed", "rate", "levenspiel"):
        return "inverse"
    if role == "x" and unit_kind != "percent":
        return None
    if role in ("volume", "fa0") and unit_kind == "volumetric flow":
        return "v0"
    if role == "v0" and unit_kind in ("molar flow", "mass flow"):
        return "fa0"
    return role or _BY_UNIT.get(unit_kind)
