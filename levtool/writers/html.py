"""A page as one self-contained HTML file. All text is escaped, and the page may load nothing.

Our own words are typeset, and lose their advice about flags. Users' words stay as they are.
"""

import re
from collections.abc import Iterable, Sequence
from html import escape

from levtool.messages import Message
from levtool.version import __version__
from levtool.writers.pages import Facts, Heading, Math, Notes, Part, Picture, Table, Verbatim
from levtool.writers.pages.flags import without_flags
from levtool.writers.pages.typography import typeset, with_scripts

_STYLE = """
body { font: 15px/1.5 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; color: #1b1f24; background: #fff;
  max-width: 50rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.6rem; margin-bottom: .4rem }
h2 { font-size: 1.2rem; margin-top: 2rem; border-bottom: 1px solid #ccd; break-after: avoid }
h3 { font-size: 1rem; margin: 1.5rem 0 .3rem; break-after: avoid }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .1rem 1rem }
dt { color: #556 }
dd { margin: 0 }
.table { overflow-x: auto }
table { border-collapse: collapse; margin: .8rem 0; overflow-wrap: normal }
th, td { padding: .2rem .7rem; text-align: left; vertical-align: top }
th { border-bottom: 1.5px solid #334; vertical-align: bottom }
tbody tr:nth-child(even) { background: #f4f6f9 }
tfoot td { border-top: 1.5px solid #334; font-weight: 600 }
.r { text-align: right; font-variant-numeric: tabular-nums }
td.r { white-space: nowrap }
.math { margin: .6rem 0 .6rem 1.5rem; overflow-x: auto; overflow-y: hidden; padding: .2rem 0 }
math { font-size: 1.1rem; math-style: normal;
  font-family: "Cambria Math", "STIX Two Math", "Latin Modern Math", math, serif }
sub, sup { line-height: 0 }
figure { margin: 1rem 0 }
svg { max-width: 100%; height: auto }
figure, tr, .math { break-inside: avoid }
footer { margin-top: 2rem; color: #667; font-size: .8rem }
@media print { body { margin: 0; max-width: none; font-size: 10.5pt } }
"""
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
# Facts that only name something of the user's.
_NAMING = ("Table", "File", "Sheet", "Range", "Runs", "Student", "Source")
# A number between two of these stands in for a user's text while the words around it are set.
_STAND_IN = "\N{OBJECT REPLACEMENT CHARACTER}"
_QUOTED = r'"[^"]*"'
_FILE_NAME = r"(?<![^\s(])[^\s(]+\.(?i:csv|tsv|txt|xls[xmb]?|ods|toml|json|zip)\b"


def html_page(title: str, parts: Iterable[Part], names: Sequence[str] = ()) -> bytes:
    """`names` are users' own words that may turn up anywhere on the page, such as the names of files."""
    body = "\n".join(_part(part, names) for part in parts)
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escape(title)}</title>
<style>{_STYLE}</style>
</head>
<body>
<h1>{escape(title)}</h1>
{body}
<footer>Made with levtool {__version__}.</footer>
</body>
</html>
""".encode(errors="replace")


def _part(part: Part, names: Sequence[str]) -> str:
    match part:
        case Heading(text, minor):
            tag = "h3" if minor else "h2"
            return f"<{tag}>{_text(text, names)}</{tag}>"
        case Facts(lines):
            facts = (_fact(label, text, names) for label, text in lines.items() if text)
            return f"<dl>{''.join(facts)}</dl>"
        case Table(headers, rows, align, total):
            head = _row("th", headers, align)
            body = "".join(_row("td", row, align) for row in rows)
            foot = f"<tfoot>{_row('td', total, align)}</tfoot>" if total else ""
            return f'<div class="table"><table><thead>{head}</thead><tbody>{body}</tbody>{foot}</table></div>'
        case Notes(items, title, own):
            listed = "".join(f"<li>{_text(item, [*names, *own], is_prose=True)}</li>" for item in items)
            return f"<h2>{escape(title)}</h2><ul>{listed}</ul>" if items else ""
        case Math(_, markup):
            return f'<div class="math"><math displaystyle="true">{markup}</math></div>'
        case Picture(svg):
            return f"<figure>{svg[svg.index('<svg') :]}</figure>"
    return f"<p>{_text(part, names, is_prose=True)}</p>"


def _fact(label: str, text: str, names: Sequence[str]) -> str:
    said = escape(text) if label in _NAMING else _text(text, names)
    return f"<dt>{_text(label)}</dt><dd>{said}</dd>"


def _row(tag: str, cells: Sequence[str], align: str) -> str:
    inside = (f'<{tag} class="{side}">{_text(cell)}</{tag}>' for cell, side in zip(cells, align, strict=True))
    return f"<tr>{''.join(inside)}</tr>\n"


def _text(text: str, names: Sequence[str] = (), is_prose: bool = False) -> str:
    """Text as HTML. What is in quotation marks, the name of a file, or one of `names` is a user's own."""
    if isinstance(text, Verbatim):
        return escape(text)
    present = sorted((name for name in names if name and name in text), key=len, reverse=True)
    named = [rf"(?<![\w./]){re.escape(name)}(?![\w/]|\.\d)" for name in present]
    theirs: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        theirs.append(found[0])
        return f"{_STAND_IN}{len(theirs) - 1}{_STAND_IN}"

    ours = re.sub("|".join([*named, _QUOTED, _FILE_NAME, _STAND_IN]), set_aside, text)
    if is_prose:
        ours = without_flags(Message(ours).spelled(lambda named: "--" + named.option.replace("_", "-")))
    markup = with_scripts(escape(typeset(ours), quote=False))
    return re.sub(rf"{_STAND_IN}(\d+){_STAND_IN}", lambda found: escape(theirs[int(found[1])]), markup)
