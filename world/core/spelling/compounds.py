"""What a whole unit may mean, such as `km/h`, `N s²/m²` or `miles per hour`."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise, product

from lineside.world.core.spelling.conversion import product_of
from lineside.world.core.spelling.vocabulary import FIELD, Meaning, meanings_of_word

Term = tuple[str, int]
"""A symbol or word, and its power."""

_LONGEST = 60
_MOST_TERMS = 6
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_PHRASES: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (r"(?i)\b([mk])\.p\.h\b", r"\1ph"),
    (r"\.(?= |/|$)", ""),
    (r"(?i)^(m|km)([sh])(?=\^?-[12])", r"\1 \2"),
    (r"(?i)\bmps(?=\^?2)", "m/s"),
    (r"(?i)\b(?:kmh|kmph|kmhr)\b", "(km/h)"),
    (r"(?i)\bmphps\b", "(mph/s)"),
    (r"(?i)\bper ?cent\b", "percent"),
    (r"(?i)\bper ?mil(?:le?)?\b|^o/oo$", "permille"),
    (r"^%(?=[gG]$)", "% "),
    (r"\bg_0\b", "g_n"),
    (r"^M (?=(?i:ohms?|Ω)$)", "M"),
    (r"(?i) ?\bper ", "/"),
    (r"(?i) squared\b", "2"),
    (r"(?i) cubed\b", "3"),
    (r"(?i)\b(?:square|sq) (\w+)", r"\g<1>2"),
    (r"(?i)\bcubic (\w+)", r"\g<1>3"),
    (r"(?i)(?:°|\bdeg(?:rees?)?) ?(?:([cfk])|(c)elsius|(c)entigrade|(f)ahrenheit|(k)elvin)\b", r"°\1\2\3\4\5"),
    (r"°[cfk]\b", lambda match: match[0].upper()),
    (r"(?i)\b(metric|short|long|imperial|US|UK|nautical)[ -](?=ton|mile|horse)", r"\1_"),
    (r"(?i)\b(kilogram|gram|tonne|ton|pound|ounce)s?[ -]force\b", r"\1_force"),
    (r"(?i)\b(micro|milli|kilo|mega|meg|k)[ -](?=ohm|Ω|amp|farad)", r"\1"),
    (r"(?i)^([mk]?(?:V|A|volts?|amps?))[ _-]?(?:\(?d\.?c\)?|=|⎓)$", r"\1"),
    (r"\b([mk]?[NV])([sm])(?![^\W\d])", r"\1 \2"),
    (r"\b(k?g)(c?m)(?=\^?2)", r"\1 \2"),
]
"""Patterns, and the plainer forms that stand for them."""
_TOKEN = re.compile(
    r""" ?(?:(?P<word>(?:[^\W\d]|[°%‰])+|''|['"])|(?P<close>\)))(?:(?:\^|\*\*)?(?P<power>-?[1-9]))?(?![0-9])"""
    r"| ?(?P<sign>[(/*·⋅×]|[.-](?=[^\W\d]))"
)


def terms_of(spelling: str) -> list[Term] | None:
    """None unless it is names joined by products and quotients, which are taken from left to right."""
    if len(spelling) > _LONGEST:
        return None
    text = spelling.translate(_SUPERSCRIPTS)
    for pattern, plainer in _PHRASES:
        text = re.sub(pattern, plainer, text)
    text = re.sub(r"^1 ?(?=/)", "", text)
    terms: list[Term] = []
    brackets: list[tuple[int, int]] = []
    sign, position, wants_name = 1, 0, not text.startswith("/")
    while position < len(text):
        token = _TOKEN.match(text, position)
        if token is None:
            return None
        position, power = token.end(), int(token["power"] or 1)
        if token["word"]:
            terms.append((token["word"], sign * power))
            sign, wants_name = 1, False
        elif token["sign"] == "(":
            brackets.append((len(terms), sign))
            sign, wants_name = 1, True
        elif wants_name or (token["close"] and not brackets):
            return None
        elif token["close"]:
            first, outer_sign = brackets.pop()
            terms[first:] = [(word, inner * outer_sign * power) for word, inner in terms[first:]]
        else:
            sign, wants_name = -1 if token["sign"] == "/" else 1, True
    return None if wants_name or brackets or len(terms) > _MOST_TERMS else terms


@lru_cache(maxsize=2000)
def meanings_of(spelling: str) -> tuple[Meaning, ...]:
    """At most one meaning of each kind, the most literal first. Raises ValueError if there is none."""
    if not spelling:
        return (Meaning("", frozenset()),)
    terms = terms_of(spelling) or []
    senses = [meanings_of_word(word) for word, _ in terms]
    if not terms or not all(senses):
        raise ValueError(f"'{spelling}' is not a known unit")
    if len(terms) > 1:
        # The g of g cm² is not a gauss.
        senses = [[own for own in sense if not (own.loose and own.kind == FIELD)] or sense for sense in senses]
    found: dict[object, Meaning] = {}
    for chosen in sorted(product(*senses), key=lambda words: sum(word.loose for word in words)):
        meaning = _combined(terms, chosen)
        found.setdefault(meaning.kind, meaning)
    return tuple(found.values())


def _combined(terms: Sequence[Term], chosen: Sequence[Meaning]) -> Meaning:
    powers: dict[str, float] = defaultdict(float)
    for meaning, (_, power) in zip(chosen, terms, strict=True):
        for root, own in meaning.kind:
            powers[root] += own * power
    combined = Meaning(
        unit=product_of((meaning.unit, power) for meaning, (_, power) in zip(chosen, terms, strict=True)),
        kind=frozenset((root, power) for root, power in powers.items() if power),
        loose=any(meaning.loose for meaning in chosen),
        taken_as=next((meaning.taken_as for meaning in chosen if meaning.taken_as), ""),
        choices=next((meaning.choices for meaning in chosen if meaning.choices), ""),
    )
    for ((word, power), first), ((_, next_power), second) in pairwise(zip(terms, chosen, strict=True)):
        if word in "mM" and first.unit == "meter" and second.unit == "hour" and power * next_power < 0:
            return replace(combined, choices="miles an hour (mph) or metres an hour (metre/h)")
    return combined
