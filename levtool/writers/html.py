"""A page as one self-contained HTML file. All text is escaped, and the page may load nothing."""

from collections.abc import Iterable, Sequence
from html import escape

from levtool.version import __version__
from levtool.writers.pages import Facts, Heading, Math, Notes, Part, Picture, Table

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
figure { margin: 1rem 0 }
svg { max-width: 100%; height: auto }
figure, tr, .math { break-inside: avoid }
footer { margin-top: 2rem; color: #667; font-size: .8rem }
@media print { body { margin: 0; max-width: none; font-size: 10.5pt } }
"""
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def html_page(title: str, parts: Iterable[Part]) -> bytes:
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
{chr(10).join(map(_part, parts))}
<footer>Made with levtool {__version__}.</footer>
</body>
</html>
""".encode(errors="replace")


def _part(part: Part) -> str:
    match part:
        case Heading(text, minor):
            return f"<h{2 + minor}>{escape(text)}</h{2 + minor}>"
        case Facts(lines):
            said = (
                f"<dt>{escape(label)}</dt><dd>{escape(text)}</dd>" for label, text in lines.items() if text
            )
            return f"<dl>{''.join(said)}</dl>"
        case Table(headers, rows, align, total):
            head, body = _row("th", headers, align), "".join(_row("td", row, align) for row in rows)
            foot = f"<tfoot>{_row('td', total, align)}</tfoot>" if total else ""
            return f'<div class="table"><table><thead>{head}</thead><tbody>{body}</tbody>{foot}</table></div>'
        case Notes(items, title):
            listed = "".join(f"<li>{escape(item)}</li>" for item in items)
            return f"<h2>{escape(title)}</h2><ul>{listed}</ul>" if items else ""
        case Math(text, markup):
            equation = f'<math displaystyle="true" aria-label="{escape(text)}">{markup}</math>'
            return f'<div class="math">{equation}</div>'
        case Picture(svg):
            return f"<figure>{svg[svg.index('<svg') :]}</figure>"
    return f"<p>{escape(part)}</p>"


def _row(tag: str, cells: Sequence[str], align: str) -> str:
    inside = (
        f'<{tag} class="{side}">{escape(cell)}</{tag}>' for cell, side in zip(cells, align, strict=True)
    )
    return f"<tr>{''.join(inside)}</tr>\n"
