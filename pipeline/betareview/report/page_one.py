"""The five sentences of a review's first page, shared out among its chapters."""

import re
from collections.abc import Mapping

MOST_FINDINGS = 5
RESERVED = ("calibration", "proposal")
"""The chapters whose first finding is on page one, since it may warn against their factors."""

_BULLET = re.compile(r"^- ", re.MULTILINE)
# The author's accepted doubts qualify every other finding, so they never leave page one.
_ALWAYS_SHOWN = "doubts"
# The audit's count is in its own chapter and in the conclusions, if page one has no room for it.
_LAST_SHOWN = "audit"


def shared_out(findings: Mapping[str, str], subject: str) -> tuple[str, str]:
    """Return the Markdown of the findings on page one, and of those for which it has no room.

    Each chapter gives bullets of one sentence, the most important first. After those with a
    reserved place, the subject's take precedence, and then the first of each other chapter.
    """
    chapters = sorted(findings, key=lambda name: (name != subject, name == _ALWAYS_SHOWN))
    bullets = [
        (_precedence(name, place, subject), f"- {text.strip()}", name)
        for name in chapters
        for place, text in enumerate(filter(str.strip, _BULLET.split(findings[name])))
    ]
    by_precedence = sorted(range(len(bullets)), key=lambda index: bullets[index][0])
    shown, further = by_precedence[:MOST_FINDINGS], by_precedence[MOST_FINDINGS:]
    further = [index for index in further if bullets[index][2] != _LAST_SHOWN]
    return (
        "\n".join(bullets[index][1] for index in sorted(shown)),
        "\n".join(bullets[index][1] for index in sorted(further)),
    )


def _precedence(chapter: str, place: int, subject: str) -> tuple[bool, bool, bool, int]:
    is_reserved = chapter == _ALWAYS_SHOWN or (chapter in RESERVED and place == 0)
    return not is_reserved, chapter != subject, chapter == _LAST_SHOWN, place
