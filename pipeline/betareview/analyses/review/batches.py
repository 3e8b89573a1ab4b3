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
from betareview.standards.verdicts import Judgement, judge
from betareview.study.inputs.review import ReviewInputs
from betareview.study.model import Study

# Situations in a piece, by the first method.
_PIECE = {SIMULATION: 25, INTEGRATION: 250, SORM: 5_000, FORM: 10_000}
_CLOSED_FORM_PIECE = 50_000
_MOST_SHARING = 5_000  # situations, beyond which a shared call would only take more memory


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
    """Return what ``least_margin`` does under each edition."""
    found = judged_each(inputs.for_least_margin, editions, [inputs.method])
    return {name: by_method[inputs.method] for name, by_method in found.items()}


def judged_each(
    inputs: ReviewInputs, editions: Iterable[Edition], methods: Sequence[str]
) -> dict[str, dict[str, Judgement]]:
    """Return each edition → each method → its judgement.

    With few situations a solver's cost is mostly per call, so editions then share calls.
    """
    portfolio, editions, found = inputs.portfolio, list(editions), {}
    n = len(portfolio)
    for group in by_models(editions) if n <= _MOST_SHARING else ([each] for each in editions):
        sizes = np.concatenate([design(each, portfolio).nominal_resistance for each in group])
        whole = judge(
            group[0],
            portfolio.take(np.tile(np.arange(n), len(group))),
            methods,
            nominal_resistance=sizes,
            seed=inputs.seed,
            exact_check=inputs.exact_check,
        )
        for index, edition in enumerate(group):
            rows = slice(index * n, (index + 1) * n)
            found[edition.name] = {method: whole[method].take(rows) for method in methods}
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
