"""A product's material as typed → the name by which the NCC lists it."""

import re

OTHER = "other"

_WORDS = {
    "masonry": "masonry brick bricks brickwork blockwork",
    "concrete": "concrete aac precast",
    "fastenings": "fastening fastenings",
    "steel": "steel",
    "aluminium": "aluminium aluminum",
    "timber": "timber wood softwood hardwood glulam plywood lvl clt",
    OTHER: "other glass glazing frp gfrp cfrp grp plastic polymer pvc bamboo",
}


def material_of(typed: str) -> str:
    """Return the material that some words name; blank if they name none that is known.

    A listed material wins, so glass-reinforced concrete is concrete.
    """
    words = set(re.findall(r"[^\W\d_]+", typed.casefold()))
    return next((name for name, own in _WORDS.items() if words.intersection(own.split())), "")


def known_materials() -> list[str]:
    """Return the names that ``material_of`` gives."""
    return list(_WORDS)
