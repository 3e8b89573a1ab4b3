"""Units as engineers type them. They are recognised and compared, and never converted.

Pint would do this, but loading its registry takes longer than reading a whole study.
"""

import math
import re
import unicodedata
from collections import Counter
from functools import lru_cache
from typing import NamedTuple


class _Unit(NamedTuple):
    """A size in newtons, metres and seconds, and the power of each of those."""

    size: float
    powers: dict[str, int]


_LBF, _INCH, _FOOT = 4.4482216152605, 0.0254, 0.3048
_FORCE, _LENGTH, _STRESS = {"N": 1}, {"m": 1}, {"N": 1, "m": -2}
_SPEED, _LINE_LOAD = {"m": 1, "s": -1}, {"N": 1, "m": -1}
_PREFIXES = {"": 1.0, "k": 1e3, "M": 1e6, "G": 1e9, "m": 1e-3}
_SPELLINGS: dict[str, _Unit] = {
    **{f"{prefix}N": _Unit(size, _FORCE) for prefix, size in _PREFIXES.items()},
    **{f"{prefix}Pa": _Unit(size, _STRESS) for prefix, size in _PREFIXES.items()},
    "m metre metres meter meters": _Unit(1, _LENGTH),
    "mm": _Unit(1e-3, _LENGTH),
    "cm": _Unit(1e-2, _LENGTH),
    "km": _Unit(1e3, _LENGTH),
    "in inch inches": _Unit(_INCH, _LENGTH),
    "ft foot feet": _Unit(_FOOT, _LENGTH),
    "newton newtons": _Unit(1, _FORCE),
    "kilonewton kilonewtons": _Unit(1e3, _FORCE),
    "daN": _Unit(10, _FORCE),
    "lb lbs lbf": _Unit(_LBF, _FORCE),
    "kip kips": _Unit(1e3 * _LBF, _FORCE),
    "kgf": _Unit(9.80665, _FORCE),
    "tf": _Unit(9806.65, _FORCE),
    "psi": _Unit(_LBF / _INCH**2, _STRESS),
    "ksi": _Unit(1e3 * _LBF / _INCH**2, _STRESS),
    "psf": _Unit(_LBF / _FOOT**2, _STRESS),
    "ksf": _Unit(1e3 * _LBF / _FOOT**2, _STRESS),
    "bar": _Unit(1e5, _STRESS),
    "plf": _Unit(_LBF / _FOOT, _LINE_LOAD),
    "klf": _Unit(1e3 * _LBF / _FOOT, _LINE_LOAD),
    "J": _Unit(1, {"N": 1, "m": 1}),
    "kJ": _Unit(1e3, {"N": 1, "m": 1}),
    "kg": _Unit(1, {"kg": 1}),
    "t tonne tonnes": _Unit(1e3, {"kg": 1}),
    "ton tons": _Unit(1, {"ton": 1}),
    "s sec": _Unit(1, {"s": 1}),
    "h hr hour hours": _Unit(3600, {"s": 1}),
    "day days": _Unit(86_400, {"s": 1}),
    "yr year years": _Unit(1, {"year": 1}),
    "mph": _Unit(0.44704, _SPEED),
    "kt knot knots": _Unit(1852 / 3600, _SPEED),
    "rad": _Unit(1, {"rad": 1}),
    "° deg degrees": _Unit(math.pi / 180, {"rad": 1}),
    "°C": _Unit(1, {"°C": 1}),
    "cycles": _Unit(1, {"cycle": 1}),
}
_ATOMS = {name: unit for names, unit in _SPELLINGS.items() for name in names.split()}
_ANY_CASE = {name.casefold(): unit for name, unit in reversed(_ATOMS.items())}
_FACTOR = re.compile(r"([^\W\d_]+|°C?)(?:\^?(-?\d))?[ .·⋅*×x-]*")
_OF_A_LENGTH = re.compile(r" (?:of )?(?:run|width|length|wall)$")
_COUNTED = re.compile(
    r"screw|bolt|nail|fastener|fixing|anchor|connection|joint|pile|bracket|clip|stud|unit|panel"
)


def _atom(name: str) -> _Unit | None:
    return _ATOMS.get(name) or _ANY_CASE.get(name.casefold())


def _factors(name: str) -> list[_Unit]:
    """Return the unit that a word is, or the force and length that it runs together: kNm."""
    if unit := _atom(name):
        return [unit]
    for at in range(1, len(name)):
        first, second = _atom(name[:at]), _atom(name[at:])
        if first and second and {*first.powers, *second.powers} == {"N", "m"}:
            return [first, second]
    return []


@lru_cache(maxsize=256)
def _parsed(text: str) -> _Unit | None:
    plain = unicodedata.normalize("NFKC", text).replace("−", "-").strip()
    plain = re.sub(r"\bk(?=[-·/ ](?:ft|in)\b)", "kip", _OF_A_LENGTH.sub("", plain))
    size, powers = 1.0, Counter[str]()
    for place, part in enumerate(map(str.strip, re.split(r"/|\bper\b", plain))):
        if place and _COUNTED.fullmatch(part):
            continue
        found = list(_FACTOR.finditer(part))
        if not found or "".join(factor[0] for factor in found) != part:
            return None
        for factor in found:
            if not (units := _factors(factor[1])):
                return None
            for unit in units:
                power = (int(factor[2] or 1) if unit is units[-1] else 1) * (-1 if place else 1)
                size *= unit.size**power
                powers.update({base: own * power for base, own in unit.powers.items()})
    return _Unit(size, {base: power for base, power in powers.items() if power})


def is_unit(text: str) -> bool:
    """Tell whether some text is a physical unit."""
    return _parsed(text) is not None


def same_unit(first: str, second: str) -> bool:
    """Tell whether two texts are one unit, however each is spelt: kPa and kN/m²."""
    one, other = _parsed(first), _parsed(second)
    if one is None or other is None:
        return first.casefold().split() == second.casefold().split()
    return one.powers == other.powers and math.isclose(one.size, other.size)
