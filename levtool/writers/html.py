"""A page as one self-contained HTML file. All text is escaped, and the page may load nothing.

Our own words are typeset, and lose their advice about options. Users' words stay as they are.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from html import escape

from levtool.version import __version__
from levtool.writers.pages import Facts, Heading, Math, Notes, Part, Picture, Table, Verbatim
from levtool.writers.pages.advice import without_advice
from levtool.writers.pages.typography import typeset, with_scripts
from levtool.writers.pages.users_words import rewrite_ours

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


def html_page(title: str, parts: Iterable[Part], names: Sequence[str] = ()) -> bytes:
    """`names` are users' own words that may turn up anywhere on the page, such as the names of files."""
    body = html_fragment(parts, names)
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


def html_fragment(parts: Iterable[Part], names: Sequence[str] = ()) -> str:
    """The parts alone, to go inside another page."""
    return "\n".join(_part(part, names) for part in parts)


def _part(part: Part, names: Sequence[str]) -> str:
    match part:
        case Heading(text, minor):
            tag = "h3" if minor else "h2"
            return f"<{tag}>{text_markup(text, names)}</{tag}>"
        case Facts(lines):
            facts = (_fact(label, text, names) for label, text in lines.items() if text)
            return f"<dl>{''.join(facts)}</dl>"
        case Table():
            return _table(part)
        case Notes():
            return _notes(part, [*names, *part.names])
        case Math(_, markup):
            return f'<div class="math"><math displaystyle="true">{markup}</math></div>'
        case Picture(svg):
            without_prologue = svg[svg.index("<svg") :]
            return f"<figure>{without_prologue}</figure>"
    return f"<p>{_prose(part, names)}</p>"


def _fact(label: str, text: str, names: Sequence[str]) -> str:
    return f"<dt>{text_markup(label)}</dt><dd>{fact_markup(label, text, names)}</dd>"


def fact_markup(label: str, text: str, names: Sequence[str] = ()) -> str:
    return escape(text) if label in _NAMING else text_markup(text, names)


def _table(table: Table) -> str:
    head = _row("th", table.headers, table.align)
    body = "".join(_row("td", row, table.align) for row in table.rows)
    foot = ""
    if table.total:
        foot = f"<tfoot>{_row('td', table.total, table.align)}</tfoot>"
    return f'<div class="table"><table><thead>{head}</thead><tbody>{body}</tbody>{foot}</table></div>'


def _row(tag: str, cells: Sequence[str], align: str) -> str:
    inside = (
        f'<{tag} class="{side}">{text_markup(cell)}</{tag}>' for cell, side in zip(cells, align, strict=True)
    )
    return f"<tr>{''.join(inside)}</tr>\n"


def _notes(notes: Notes, names: Sequence[str]) -> str:
    if not notes.items:
        return ""
    items = "".join(f"<li>{_prose(item, names)}</li>" for item in notes.items)
    return f"<h2>{escape(notes.title)}</h2><ul>{items}</ul>"


def _prose(text: str, names: Sequence[str]) -> str:
    """Sentences, which may give advice about options."""
    if isinstance(text, Verbatim):
        return escape(text)
    return text_markup(without_advice(text, names), names)


def text_markup(text: str, names: Sequence[str] = ()) -> str:
    if isinstance(text, Verbatim):
        return escape(text)
    return rewrite_ours(text, _typeset_markup, names, theirs=escape)


@lru_cache(maxsize=512)  # the feedback pages of a class share most of their words
def _typeset_markup(text: str) -> str:
    return with_scripts(escape(typeset(text), quote=False))
