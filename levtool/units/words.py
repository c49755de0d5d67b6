"""Units written out in words, in the languages that a lab sheet is likely to be in."""

import re
import unicodedata

# Without accents and in small letters. English words that the registry has are not repeated.
_WORDS = {
    "ms": "msec msecs millisec milliseconds milisegundos milissegundos millisecondes millisekunden "
    "millisecondi milliseconden мс 毫秒",
    "s": "segundos segs seconde secondes sekunde sekunden secondi seconden sekund sekunder sekundy sekunda "
    "sekuntia secunde saniye detik сек секунд секунды 秒 초",
    "min": "minuto minutos minuten minuti minuut minut minuter minutter minuty minuta minuuttia dakika menit "
    "минут минуты 分 分钟 分鐘 분",
    "h": "horas heures stunde stunden uren timmar timme godz godzin godziny hodin hodiny tuntia "
    "час часы часов 小时 小時",
    "d": "dias jours tage tagen giorni dagen dagar dage dni сут сутки дни дней 天",
    "L": "litro litros litri litr litry литр 升",
    "mL": "mililitro mililitros millilitro millilitri",
    "mol": "moli mois 摩尔",
    "mmol": "millimol millimoles milimol milimoles millimoli",
    "umol": "micromol micromoles mikromol micromoli",
    "g": "gramo gramos grama gramas gramme grammes gramm grammo grammi",
    "mg": "milligrams miligramo miligramos miligrama miligramas milligramme milligrammes milligramm "
    "milligrammi мг",
    "kg": "kilogramo kilogramos quilograma quilogramas kilogramme kilogrammes kilogramm chilogrammi",
    "mM": "millimolar milimolar millimolaire",
    "uM": "micromolar mikromolar micromolaire",
    "nM": "nanomolar nanomolaire",
    "per": "por par pro je al",
}
# These have other meanings too, as in "pellet dia" and "iron ore". They count in brackets or under a line.
_DOUBTFUL_WORDS = {
    "s": "segundo secondo",
    "h": "hora heure ora ore uur timer saat jam hod 時間 時 时 시간",
    "d": "dia jour tag giorno dag gun 日 일",
}
_WORD = re.compile(r"[^\W\d_]+")
_PLAINLY_A_UNIT = re.compile(r"(?i)^\s*[(\[]|/|\b(?:per|por|par|pro|je|al)\b")


def without_accents(text: str) -> str:
    """The text in small letters and without accents: "conversion" for "Conversión"."""
    decomposed = unicodedata.normalize("NFD", text.lower())
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", decomposed))


def _by_word(words: dict[str, str]) -> dict[str, str]:
    return {without_accents(word): symbol for symbol, each in words.items() for word in each.split()}


_SYMBOLS = _by_word(_WORDS)
_ALL_SYMBOLS = _SYMBOLS | _by_word(_DOUBTFUL_WORDS)


def in_symbols(text: str) -> str:
    """The unit with a symbol for each word that has one.

    >>> in_symbols("moles por litro"), in_symbols("Días"), in_symbols("(ore)"), in_symbols("ore")
    ('moles per L', 'd', '(h)', 'ore')
    """
    symbols = _ALL_SYMBOLS if _PLAINLY_A_UNIT.search(text) else _SYMBOLS
    words = _WORD.findall(text)
    if words and symbols.get(without_accents(words[0])) == "per":
        return text  # the Al of "Al (g)" is no "per"
    if words and symbols.get(without_accents(words[-1])) == "per":
        return text
    return _WORD.sub(lambda word: symbols.get(without_accents(word[0]), word[0]), text)
