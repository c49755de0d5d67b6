"""Equations that are written once, and come out both as plain text and as MathML."""

import re
from html import escape

from levtool.writers.pages import Math
from levtool.writers.pages.typography import typeset

_OPERATORS = {"=": "=", "+": "+", "-": "−", "x": "×", "~": "≈"}


def term(given: "str | Math") -> Math:
    """An operator, a number, a symbol such as F_A0, or plain words.

    Its markup is one element, since a fraction or an integral takes each element for one of its parts.
    """
    if isinstance(given, Math):
        return given
    if given in _OPERATORS:
        return Math(given, f"<mo>{_OPERATORS[given]}</mo>")
    if re.fullmatch(r"-?[\d.]+(e[-+]\d+)?", given):
        return Math(given, f"<mn>{typeset(given)}</mn>")
    if found := re.fullmatch(r"(-?)([A-Za-z]|eps)(?:_(\w+))?", given):
        letter = f"<mi>{'ε' if found[2] == 'eps' else found[2]}</mi>"
        markup = f"<msub>{letter}<mtext>{found[3]}</mtext></msub>" if found[3] else letter
        return Math(given, f'<mrow><mo form="prefix">−</mo>{markup}</mrow>' if found[1] else markup)
    return Math(given, f"<mtext>{escape(typeset(given))}</mtext>")


def unit(name: str | None) -> Math | None:
    """A unit after its number: upright and set apart, so that the L of 10 L is not taken for a symbol."""
    if not name:
        return None
    return Math(name, f'<mrow><mspace width="0.3em"></mspace><mtext>{escape(typeset(name))}</mtext></mrow>')


def row(*terms: "str | Math | None") -> Math:
    parts = [term(each) for each in terms if each]
    return Math(
        " ".join(part.text for part in parts), f"<mrow>{''.join(part.markup for part in parts)}</mrow>"
    )


def bracket(*terms: "str | Math") -> Math:
    inner = row(*terms)
    return Math(
        f"({inner.text})",
        f'<mrow><mo stretchy="false">(</mo>{inner.markup}<mo stretchy="false">)</mo></mrow>',
    )


def over(above: "str | Math", below: "str | Math") -> Math:
    top, bottom = term(above), term(below)
    # On one line a part with several terms needs brackets; stacked, it does not.
    text = "/".join(
        f"({part.text})" if re.search(r"^-| ", part.text) else part.text for part in (top, bottom)
    )
    return Math(text, f"<mfrac>{top.markup}{bottom.markup}</mfrac>")


def integral(low: str, high: str, body: Math) -> Math:
    limits = f'<msubsup><mo largeop="true">∫</mo>{term(low).markup}{term(high).markup}</msubsup>'
    differential = '<mspace width="0.2em"></mspace><mi mathvariant="normal">d</mi><mi>X</mi>'
    return Math(
        f"integral from {low} to {high} of {body.text} dX",
        f"<mrow>{limits}{body.markup}{differential}</mrow>",
    )
