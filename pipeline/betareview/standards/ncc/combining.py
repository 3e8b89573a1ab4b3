"""The procedure of NCC 2025 (B1V1, H1V1): the least φ over every mix of actions."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby

import numpy as np

from betareview.reliability.arrays import Array
from betareview.standards.models import Moments
from betareview.standards.ncc.combined_actions import CombinedActions
from betareview.standards.ncc.procedure import WINDS, Limits, Product, ProductAssessment, status_of
from betareview.standards.ncc.single_actions import Equivalent
from betareview.standards.ncc.working import CaseFactor, EquivalenceStep, MixStep, Search
from betareview.status_codes import Status, declare

# An effect, or a difference in G/W, this small is rounding.
_ROUND_OFF = 1e-12
# An action with a smaller share of a mix prints as 0.000, and is taken as absent.
_LEAST_SHARE = 5e-4
_ANY_PHI = declare("any-phi", "any φ will do: permanent action alone meets the minimum")


@dataclass(frozen=True)
class Combining:
    """A ``Procedure`` in which φ is the least over every mix of actions.

    Attributes:
        searches: One for each class of combination and leading action, ordered by class.
        unsearched: The classes of combination that the study leaves out.
    """

    code: str
    limits: Limits
    searches: tuple[Search, ...]
    unsearched: tuple[str, ...] = ()

    @property
    def actions(self) -> tuple[str, ...]:
        return _actions_in(self.searches)

    def actions_of(self, product: Product) -> tuple[str, ...]:
        return _actions_in(self._searches_for(product))

    def tabulated(self, action: str) -> Mapping[str, float]:
        return {}

    def assess(self, product: Product) -> ProductAssessment:
        disqualifications = tuple(self.limits.disqualifications(product))
        resistance = self.limits.raised(product.resistance)
        steps = [_step(s, resistance, product.proposed_phi) for s in self._searches_for(product)]
        classes = [_of_class(list(own)) for _, own in groupby(steps, lambda s: s.search.case)]
        least, unsearched = governing(classes), " or ".join(self.unsearched)
        left_out = (
            Status(f"not for {unsearched} combinations", "class-left-out") if unsearched else ""
        )
        overall = replace(
            _case(least, [*disqualifications, least.remark, left_out]),
            case="governing",
            governed_by=f"{least.search.case}, {least.governed_by}",
        )
        cases = (*(_case(step, [*disqualifications, step.remark]) for step in classes), overall)
        return ProductAssessment(self, product, cases, disqualifications, together=tuple(steps))

    def unit_phi(self, product: Product, cov: float) -> float:
        resistance = self.limits.raised(Moments(1.0, cov))
        searched = (search.mixes for search in self._searches_for(product))
        return min(float(m.phi(_governing_mix(m, resistance.cov), resistance)) for m in searched)

    def equivalence(self, product: Product) -> tuple[EquivalenceStep, ...]:
        if product.equivalent is None:
            return ()
        resistance = self.limits.raised(product.resistance)
        dts = Equivalent(self.limits.raised(product.equivalent.resistance), product.equivalent.phi)
        return tuple(_compared(search, resistance, dts) for search in self._searches_for(product))

    def _searches_for(self, product: Product) -> list[Search]:
        """Return the searches led by imposed action, or by the product's winds or other actions."""
        leading = {"imposed", *product.winds, *set(product.actions).difference(WINDS)}
        return [search for search in self.searches if search.leading in leading]


def governing(steps: Iterable[MixStep]) -> MixStep:
    """Return the step with the least φ, or one in which no φ will do."""
    return min(steps, key=lambda step: -1.0 if math.isnan(step.phi) else step.phi)


def lowest_beta(mixes: CombinedActions, resistance: Moments, phi: float) -> float:
    """Return the least β over the mixes of members designed with φ; NaN if there is no φ."""
    if not 0 < phi < math.inf:
        return math.nan
    return float(mixes.beta(mixes.weakest_mix(resistance, phi), resistance, phi))


def _actions_in(searches: Iterable[Search]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(["permanent", "imposed", *(search.leading for search in searches)]))


def _of_class(steps: Sequence[MixStep]) -> MixStep:
    """Return the step that governs a class, with the least β of the whole class."""
    return replace(governing(steps), beta_proposed=min(step.beta_proposed for step in steps))


def _case(step: MixStep, remarks: Iterable[str]) -> CaseFactor:
    return CaseFactor(
        step.search.case,
        step.target,
        step.phi,
        status_of(remarks, step.phi),
        beta_proposed=step.beta_proposed,
        governed_by=step.governed_by,
    )


@lru_cache(maxsize=4096)
def _governing_mix(mixes: CombinedActions, cov: float) -> Array:
    # φ is proportional to the bias, so products with one V_R share their governing mix.
    return mixes.governing_mix(Moments(1.0, cov))


def mix_label(search: Search, mix: Array) -> str:
    """Return a mix in words, such as "G/W = 0.500" or "snow, G : Q : S = …".

    The leading action is named unless it is imposed action or wind.
    """
    G, Q, X = mix
    if search.reverses:
        text = f"G/W = {abs(G):.3f}"
    elif not search.symbol:
        text = f"Q/(G + Q) = {Q:.3f}"
    else:
        text = f"G : Q : {search.symbol} = {G:.3f} : {Q:.3f} : {X:.3f}"
    return text if search.leading in ("imposed", "wind") else f"{search.leading}, {text}"


def _reversal_remark(mixes: CombinedActions) -> tuple[bool, str]:
    """Return whether some φ meets the minimum over the whole range, and any remark."""
    start, beta, end = mixes.without_resistance()
    lowest, highest = np.sort(-mixes.corners[:, 0])
    if max(start, lowest) < end and highest >= start - _ROUND_OFF:
        return False, Status(
            f"no φ can meet the minimum for G/W from {start:.2f} to {end:.2f}, where the "
            "combinations require no resistance and permanent action alone gives β from "
            f"{beta:.2f}",
            "no-phi",
        )
    return True, _ANY_PHI if lowest >= end else ""


def _governing_combinations(search: Search, mix: Array) -> str:
    factors, effect = search.mixes.factors, search.mixes.design_effect(mix)
    if effect <= _ROUND_OFF:
        return "none needs a resistance"
    tied = np.flatnonzero(np.isclose(factors @ mix, effect, rtol=1e-9, atol=0))
    # Combinations with the same factors for the actions present are one and the same. The first
    # names them, but a reversal is named by the one with the least factor on G.
    if search.reverses:
        tied = tied[np.argsort(factors[tied, 0], kind="stable")]
    distinct = {tuple(factors[row][mix != 0]): row for row in reversed(tied)}
    return "; ".join(search.combinations[row] for row in sorted(distinct.values()))


def _compared(search: Search, resistance: Moments, dts: Equivalent) -> EquivalenceStep:
    """Return the mix of a search at which equivalence allows the least φ."""
    mix = search.mixes.least_equivalent_mix(resistance, dts)
    return EquivalenceStep(
        search,
        mix,
        mix_label(search, mix),
        float(search.mixes.beta(mix, dts.resistance, dts.phi)),
        float(search.mixes.equivalent_phi(mix, resistance, dts)),
    )


def _without_companion(search: Search, mix: Array, resistance: Moments) -> float:
    """Return φ with no imposed action, if the leading action vanishes at the governing mix.

    What governs there is the point-in-time model of imposed action, not the action that is named.
    """
    _, Q, X = mix
    if not search.symbol or X >= _LEAST_SHARE or Q == 0:
        return math.nan
    mixes = search.mixes.without_imposed
    return float(mixes.phi(_governing_mix(mixes, resistance.cov), resistance))


def _step(search: Search, resistance: Moments, proposed_phi: float) -> MixStep:
    mixes = search.mixes
    mix = _governing_mix(mixes, resistance.cov)
    possible, remark = _reversal_remark(mixes) if search.reverses else (True, "")
    mean_S, cov_S = mixes.load(mix)
    needed = mixes.required_mean(mix, resistance.cov)
    total, cov = mixes.capacity(mix, needed, resistance.cov)
    G, Q, X = map(float, mix + 0.0)  # adding 0 takes the sign off −0
    return MixStep(
        search=search,
        governed_by=mix_label(search, mix),
        G=G,
        Q=Q,
        X=X,
        combination=_governing_combinations(search, mix),
        design_effect=float(mixes.design_effect(mix)),
        load_mean=float(mean_S),
        load_cov=float(cov_S),
        stabilising_mean=float(total - needed),
        bias=resistance.bias,
        cov=resistance.cov,
        capacity_cov=float(cov),
        C_R=1 + float(cov) ** 2,
        C_S=1 + float(cov_S) ** 2,
        target=mixes.target,
        required_mean=float(needed),
        phi=float(mixes.phi(mix, resistance)) if possible else math.nan,
        beta_proposed=lowest_beta(mixes, resistance, proposed_phi),
        remark=remark,
        phi_without_companion=_without_companion(search, mix, resistance),
    )
