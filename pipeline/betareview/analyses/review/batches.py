"""How much is solved at a time: editions that share a call, and situations that share a job."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from betareview.methods import EXACT, FORM, INTEGRATION, SIMULATION, SORM
from betareview.reliability.arrays import Array, Indices
from betareview.standards.assess import EXACT_BETA
from betareview.standards.design import design
from betareview.standards.editions import Edition
from betareview.standards.verdicts import Judgement
from betareview.study.inputs.review import ReviewInputs
from betareview.study.model import Study

# Situations in a piece, by the first method.
_PIECE = {SIMULATION: 25, INTEGRATION: 250, SORM: 5_000, FORM: 10_000}
_CLOSED_FORM_PIECE = 50_000


def piece_size(study: Study) -> int:
    """Return how many situations one job takes, where each is solved many times over."""
    return _PIECE.get(study.settings.review.methods[0], _CLOSED_FORM_PIECE)


def quick_method(inputs: ReviewInputs) -> str:
    """Return the first method; but exact β in place of one that takes long to give the same."""
    return EXACT_BETA if inputs.method in EXACT else inputs.method


def by_models(editions: Iterable[Edition]) -> list[list[Edition]]:
    """Return the editions in groups that share their models, and so differ only in design."""
    groups: list[list[Edition]] = []
    for edition in editions:
        group = next((g for g in groups if g[0].models == edition.models), None)
        if group is None:
            groups.append(group := [])
        group.append(edition)
    return groups


def assessed_each(inputs: ReviewInputs, editions: Iterable[Edition]) -> dict[str, Judgement]:
    """Return β under each edition. A solver's cost is mostly per call, so editions share calls."""
    n, editions, found = len(inputs.portfolio), list(editions), {}
    for group in by_models(editions):
        resistance = np.concatenate([design(e, inputs.portfolio).nominal_resistance for e in group])
        whole = inputs.take(np.tile(np.arange(n), len(group))).least_margin(group[0], resistance)
        for index, edition in enumerate(group):
            rows = slice(index * n, (index + 1) * n)
            found[edition.name] = whole.take(rows)
    return {edition.name: found[edition.name] for edition in editions}


def together(
    inputs: ReviewInputs,
    sets: Sequence[tuple[Edition, Indices]],
    given: Sequence[Array],
    solve: Callable[[ReviewInputs, Edition, Array], Sequence[NDArray[Any]]],
) -> list[list[NDArray[Any]]]:
    """Return what ``solve`` gives for each set of situations, in one call for each set of models.

    Args:
        inputs: The review.
        sets: Each an edition, and the positions of some situations.
        given: For each set, a value for each of its situations.
        solve: Gives arrays by situation. It may use the edition's models, but not its factors.
    """
    found: dict[int, list[NDArray[Any]]] = {}
    for first, *_ in by_models(edition for edition, _ in sets):
        own = [index for index, (edition, _) in enumerate(sets) if edition.models == first.models]
        rows = [sets[index][1] for index in own]
        values = np.concatenate([given[index] for index in own])
        ends = np.cumsum([len(each) for each in rows[:-1]], dtype=np.intp)
        for whole in solve(inputs.take(np.concatenate(rows)), first, values):
            for index, part in zip(own, np.split(whole, ends), strict=True):
                found.setdefault(index, []).append(part)
    return [found[index] for index in range(len(sets))]
