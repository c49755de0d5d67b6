"""The equations of a worked solution, both as plain text and as MathML."""

import re
from html import escape

from levtool.reactors.models.working import Bracket, Fraction, Integral, Term, UnitName
from levtool.writers.pages import Math
from levtool.writers.pages.typography import typeset

_OPERATORS = {"=": "=", "+": "+", "-": "−", "x": "×", "~": "≈"}
_NUMBER = re.compile(r"-?[\d.]+(e[-+]\d+)?")
_SYMBOL = re.compile(r"(?P<minus>-?)(?P<letter>[A-Za-z]|eps|alpha)(?:_(?P<subscript>\w+))?")  # -r_A, F_A0, V


def math_of(term: Term) -> Math:
    """Its markup is always one element, since a fraction or an integral takes each for one of its parts."""
    match term:
        case str():
            return Math(term, _word(term))
        case Fraction(above, below):
            return _fraction(math_of(above), math_of(below))
        case Bracket(inside):
            inner = math_of(inside)
            markup = f'<mrow><mo stretchy="false">(</mo>{inner.markup}<mo stretchy="false">)</mo></mrow>'
            return Math(f"({inner.text})", markup)
        case Integral(low, high, body):
            return _integral(low, high, math_of(body))
        case UnitName(name):
            # Upright and set apart, so that the L of 10 L is not taken for a symbol.
            upright = f"<mtext>{escape(typeset(name or ''))}</mtext>"
            return Math(name or "", f'<mrow><mspace width="0.3em"></mspace>{upright}</mrow>')
    parts = [math_of(each) for each in term]
    text = " ".join(part.text for part in parts if part.text)
    return Math(text, f"<mrow>{''.join(part.markup for part in parts)}</mrow>")


def _word(word: str) -> str:
    """The markup of an operator, a number, a symbol or plain words."""
    if word in _OPERATORS:
        return f"<mo>{_OPERATORS[word]}</mo>"
    if _NUMBER.fullmatch(word):
        return f"<mn>{typeset(word)}</mn>"
    symbol = _SYMBOL.fullmatch(word)
    if symbol is None:
        return f"<mtext>{escape(typeset(word))}</mtext>"
    markup = f"<mi>{typeset(symbol['letter'])}</mi>"
    if symbol["subscript"]:
        markup = f"<msub>{markup}<mtext>{symbol['subscript']}</mtext></msub>"
    if symbol["minus"]:
        markup = f'<mrow><mo form="prefix">−</mo>{markup}</mrow>'
    return markup


def _fraction(above: Math, below: Math) -> Math:
    def on_one_line(part: Math) -> str:
        """There a part with several terms needs brackets; stacked, it does not."""
        return f"({part.text})" if re.search(r"^-| ", part.text) else part.text

    return Math(f"{on_one_line(above)}/{on_one_line(below)}", f"<mfrac>{above.markup}{below.markup}</mfrac>")


def _integral(low: str, high: str, body: Math) -> Math:
    limits = f'<msubsup><mo largeop="true">∫</mo>{_word(low)}{_word(high)}</msubsup>'
    differential = '<mspace width="0.2em"></mspace><mi mathvariant="normal">d</mi><mi>X</mi>'
    text = f"integral from {low} to {high} of {body.text} dX"
    return Math(text, f"<mrow>{limits}{body.markup}{differential}</mrow>")
