"""What a header's name means. Foreign names are mapped to our own here, once."""

import re
import unicodedata

_RATE = r"(?:-r[a-z0-9]{0,6}|ra?|-?dca?/dt|#n(?:ame|om|aam|ome)\?|#¿nombre\?)"
_ANY_RATE = rf"-?(?:{_RATE}|(?:reaction)?rate)"
_FLOW = r"f(?:a[0o]?|[0o]|ain)"
# Matched against a whole name or one word of it, in lower case and without spaces, brackets or subscript
# marks.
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
    "ca": r"\bconc|konz|концентрац|浓度|濃度",
    "tau": r"space time|residence|verweilzeit",
    "time": r"time|zeit|temps\b|tiempo|tempo\b|clock|minutes|seconds|hours",
    "pressure": r"pressure|druck|pression|presion",
    "volume": r"volum",
    "mass": r"catalyst|weight|\bmass",
}
_SCATTER = re.compile(
    r"(?<![a-z])(?:r?sd|s\.d|std\w*|stdev|st\.? ?dev|sem?|sigma|err|error|cv|uncertainty)(?![a-z])|σ|±|\+/?-"
    r"|standard ?(?:dev|err|abw)|ecart|desviacion"
)
# A function of a quantity, or a relative of it, is not the quantity.
_DERIVED = re.compile(
    r"(?<![a-z])(?:ln|log\w*|sqrt|delta|eq|equil\w*|constant|variance|ci|resid|residuals?|unconverted|heating|stirr\w*)"
    r"(?![a-z])|[δ√]|\^2|1 ?- ?\(?(?:x|conv)|^1 ?/|100 ?- ?x"
)
# The substrate of an enzyme or a culture. A lower-case s is more often seconds or a standard deviation.
SUBSTRATE = re.compile(r"\W*(?:S|\[[Ss]\]|(?i:substrate?))(?:[\s,]*[(\[]S[)\]]|, S|\W*)")
_BY_UNIT = {"concentration": "ca", "pressure": "pressure", "volumetric flow": "v0", "time": "time"}


def key_of(name: str) -> str:
    return re.sub(r"[\s_{}$\\()\[\]'*=,:.\"]", "", name.replace("[A]", "CA").lower())


def symbol_role(name: str) -> str | None:
    """The meaning of a name that is just a symbol, such as F_A0."""
    key = key_of(name)
    return next((role for role, symbol in _SYMBOLS.items() if re.fullmatch(symbol, key)), None)


def role_of(name: str, unit_kind: str | None) -> str | None:
    """The meaning of a column with this name. `unit_kind` is "rate", "inverse" or a Unit's kind."""
    letters = unicodedata.normalize("NFD", name.lower().replace("_", " "))
    words = unicodedata.normalize(
        "NFC", "".join(char for char in letters if not "\u0300" <= char <= "\u036f")
    )
    if words.startswith("shared error"):
        return "shared"
    if _SCATTER.search(words):
        subject = role_of(_SCATTER.sub(" ", words).replace(" of ", " ").strip(), unit_kind)
        return "sd" if subject in (None, "rate", "inverse", "levenspiel") else None
    if name.strip() == "T" and unit_kind != "time":
        return None
    if SUBSTRATE.fullmatch(name) and unit_kind in (None, "concentration", "density"):
        return "ca"
    whole = symbol_role(name)
    parts = re.split(
        r"\s+(?![/)])", re.split(r"(?i)\s(?:at|vs\.?|versus|for)\s", re.sub(r"\s*/\s*", "/", name))[0]
    )
    # A lone letter among words is seldom a symbol: the A of "conversion of A".
    symbols = [symbol_role(part) for part in reversed(parts) if len(key_of(part)) > 1 or key_of(part) == "x"]
    role = whole or next(filter(None, symbols), None)
    if not whole and role not in ("inverse", "levenspiel") and _DERIVED.search(words):
        return None
    if "/" in name and role is None and unit_kind not in ("rate", "inverse"):
        return None
    role = role or next((role for role, pattern in _WORDS.items() if re.search(pattern, words)), None)
    if unit_kind == "rate" and role not in ("inverse", "levenspiel") and key_of(name) != "k":
        return "rate"
    if unit_kind == "inverse" and role in ("tau", "time"):
        return "size_per_feed"  # a contact time, W/F_A0
    if unit_kind == "inverse" and role not in ("size_per_feed", "rate", "levenspiel"):
        return "inverse"
    if role == "x" and unit_kind not in (None, "percent"):
        return None
    if role in ("volume", "fa0") and unit_kind == "volumetric flow":
        return "v0"
    if role == "v0" and unit_kind in ("molar flow", "mass flow"):
        return "fa0"
    return role or _BY_UNIT.get(unit_kind or "")
