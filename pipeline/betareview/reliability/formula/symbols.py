"""A name → its symbol in LaTeX: ``gamma_G`` and ``γ_G`` both become γ with the subscript G."""

import re

SCRIPT_SCALE = 0.8
"""The width of a subscript or an exponent ÷ that of the same text on the line."""

_LETTERS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
_GREEK = dict(zip(_LETTERS.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", strict=True))
_ESCAPES = {character: "\\" + character for character in "_#$%&"} | {"'": "′"}
# No formula can hold these, and not every converter has an escape for them.
_ESCAPES |= dict.fromkeys('\\^~"`{}', " ")


def symbol(name: str) -> str:
    """Return LaTeX for any name. What follows its first underscore is a subscript."""
    base, _, subscript = name.partition("_")
    if not base or not subscript:
        return _word(name)
    return f"{_word(base)}_{{{_word(subscript)}}}"


def symbol_width(name: str) -> float:
    """Return about how many characters wide the symbol is."""
    base, _, subscript = name.partition("_")
    return _width(_GREEK.get(base, base)) + SCRIPT_SCALE * _width(_GREEK.get(subscript, subscript))


def _width(word: str) -> float:
    """Return a word's width in characters, with capitals, m and w half as wide again."""
    narrow = (letter.isdigit() or (letter.islower() and letter not in "mw") for letter in word)
    return sum(1.0 if is_narrow else 1.5 for is_narrow in narrow)


def _word(word: str) -> str:
    if len(word) == 2 and word[0].isalpha() and word[1] in "'’′":
        return _word(word[0]) + "'"
    word = _GREEK.get(word, word)
    if re.fullmatch("[A-Za-z]|[0-9]+", word) or word in _GREEK.values():
        return word
    shown = (_ESCAPES.get(letter, letter if letter.isprintable() else " ") for letter in word)
    return rf"\text{{{''.join(shown)}}}"
