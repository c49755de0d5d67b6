"""What a student typed into a course system's editor, as plain lines: HTML, and the LaTeX of equations."""

import re
from html.parser import HTMLParser
from string import ascii_lowercase

PICTURE = "[a picture]"  # stands in the text for one
_HTML = re.compile(r"(?i)</(?:p|div|body|li|table|h\d)>|<(?:br|img)\b")
# Canvas puts "assignment: student" in a heading, and then the student's text in a <div>.
_CANVAS_HEADING = re.compile(r"(?is)<h1>[^<]*</h1>\s*(?=<div)")
_BLOCKS = {"p", "div", "li", "br", "tr", "pre", "blockquote", "h1", "h2", "h3", "h4", "h5", "h6"}
_NOT_ANSWERS = {"title", "style", "script", "del", "s", "strike"}  # unseen, or struck out
_PICTURES = {"img", "svg", "iframe", "object", "embed", "video", "audio", "math"}
_BEFORE_THE_TEXT = {"sup": "^", "sub": "_", "td": " ", "th": " "}  # or 10<sup>3</sup> would become 103
_INNERMOST = r"\{([^{}]*)\}"
# Patterns and their replacements, applied in this order.
_LATEX = [
    (r"\\\\", "\n"),
    (r"\\(?:begin|end)\{\w+\*?\}|\\(?:left|right|displaystyle|rm)(?![a-z])|\\[()\[\]!]|[$&]", ""),
    (r"(?<=\d)\\,(?=\d)", ""),
    (r"\\[,;: ]|\\q?quad|~", " "),
    (r"\{,\}", ","),
    (r"\\(?:approx|simeq|cong|sim)(?![a-z])", "≈"),
    (r"\\(?:Rightarrow|rightarrow|implies|to)(?![a-z])", "→"),
    (r"\\times", "×"),
    (r"\\cdot", "*"),
    (r"\\tau ?", "tau"),
    (r"\\%", "%"),
]
_LATEX_GROUPS = [
    (rf"\\[dt]?frac ?{_INNERMOST} ?{_INNERMOST}", r"(\1)/(\2)"),
    (rf"\\(?:text(?:bf|it|rm)?|math(?:rm|bf|it)|operatorname|boxed|underline|mbox) ?{_INNERMOST}", r"\1"),
    (r"([_^]) ?\{ ?([-+]?[\w,]+) ?\}", r"\1\2"),
]
_DEEPEST_GROUP = 6


def is_html(text: str) -> bool:
    return bool(_HTML.search(text))


def without_html(page: str) -> str:
    """The text of a page, with each equation as its LaTeX and any other picture as PICTURE."""
    heading = _CANVAS_HEADING.search(page)
    if heading and "<div" not in page[: heading.start()]:
        page = page[: heading.start()] + page[heading.end() :]
    reader = _PageReader()
    reader.feed(page)
    reader.close()
    return "".join(reader.pieces)


def without_latex(text: str) -> str:
    r"""An equation as it would be typed.

    >>> without_latex(r"V_{1}=\frac{0.16}{0.195}\approx0.82\,\mathrm{m^{3}}")
    'V_1=(0.16)/(0.195)≈0.82 m^3'
    """
    if not re.search(r"[\\$]|[_^]\{", text):
        return text
    for pattern, replacement in _LATEX:
        text = re.sub(pattern, replacement, text)
    for _ in range(_DEEPEST_GROUP):
        for pattern, replacement in _LATEX_GROUPS:
            text = re.sub(pattern, replacement, text)
    return text


class _PageReader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._skipped_until: str | None = None
        self._list_labels: list[list[str]] = []  # for each open list, the letters that its items will get

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if self._skipped_until:
            return
        attributes = {name: value or "" for name, value in attrs}
        if tag in _NOT_ANSWERS or "line-through" in attributes.get("style", ""):
            self._skipped_until = tag
        elif tag in _PICTURES:
            self.pieces.append(f" {_equation_or_picture(attributes)} ")
        elif tag == "a" and "/files/" in attributes.get("href", ""):
            self.pieces.append(f" {PICTURE} ")  # a link to an uploaded scan
        elif tag in ("ol", "ul"):
            is_lettered = attributes.get("type") in ("a", "A") or "-alpha" in attributes.get("style", "")
            self._list_labels.append(list(ascii_lowercase) if is_lettered else [])
        elif tag == "li" and self._list_labels and self._list_labels[-1]:
            self.pieces.append(f"\n({self._list_labels[-1].pop(0)}) ")
        elif tag in _BLOCKS:
            self.pieces.append("\n")
        else:
            self.pieces.append(_BEFORE_THE_TEXT.get(tag, ""))

    def handle_endtag(self, tag: str) -> None:
        if tag == self._skipped_until:
            self._skipped_until = None
        elif tag in ("ol", "ul") and self._list_labels:
            self._list_labels.pop()
        elif tag in _BLOCKS:
            self.pieces.append("\n")

    def handle_data(self, data: str) -> None:
        if not self._skipped_until:
            self.pieces.append(data)


def _equation_or_picture(attributes: dict[str, str]) -> str:
    """Canvas keeps an equation's LaTeX in an attribute of its picture, and in the picture's description."""
    if attributes.get("data-equation-content"):
        return attributes["data-equation-content"]
    description = attributes.get("alt", "")
    if description.startswith("LaTeX:"):
        return description.removeprefix("LaTeX:")
    return PICTURE
