"""The calculation of φ for one product under one edition: a row of working for each case."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from statistics import fmean

import numpy as np

from betareview.analyses.columns import Row
from betareview.reliability.arrays import Array
from betareview.reliability.status import OK, joined
from betareview.standards.models import Moments
from betareview.standards.ncc.combined_actions import CombinedActions
from betareview.standards.ncc.methods import Averaging, Combining, Method, Product, Search

_NOTHING = 1e-12
_ABOVE_ONE = "φ is above 1, so check the nominal resistance"


@dataclass(frozen=True)
class Assessment:
    """A product under one edition.

    Attributes:
        steps: The working for each action, or for each search over mixes.
        cases: The rows of the ``phi`` table. The last is the average or the governing one.
        bars: Why the result does not show compliance; empty if it does.
    """

    code: str
    method: Method
    product: Product
    steps: list[Row]
    cases: list[Row]
    bars: list[str]

    @property
    def phi(self) -> float:
        """The largest capacity factor; NaN if none will do."""
        return float(self.cases[-1]["phi"])

    @property
    def limit(self) -> float:
        """The same without its last bits, so that a product complies with its own equivalent."""
        return round(self.phi, 12)

    @property
    def complies(self) -> bool | None:
        """Whether the proposed φ does; None if there is none, or the method does not apply."""
        if self.bars or math.isnan(self.product.proposed_phi):
            return None
        return self.product.proposed_phi <= self.limit

    @property
    def phi_rounded(self) -> float:
        """The largest capacity factor of two decimals."""
        return float(np.floor(np.round(100 * self.phi, 10)) / 100)


def assess(code: str, method: Method, product: Product) -> Assessment:
    """Return the capacity factor of a product, with its working."""
    if isinstance(method, Averaging):
        return _averaged(code, method, product)
    return _combined(code, method, product)


def _averaged(code: str, method: Averaging, product: Product) -> Assessment:
    bars = list(_bars(method, product))
    actions = [action for action in method.cases if action in product.actions]
    steps = [_action_step(method, product, action) for action in actions]
    cases = [step | {"status": _status(bars, step["phi"])} for step in steps]
    if omitted := " and ".join(method.omitted(actions)):
        bars.append(f"the average omits {omitted} action, which the method requires")
    mean = {key: fmean(step[key] for step in steps) for key in ("phi", "phi_approximate")}
    cases.append({"case": "average", **mean, "status": _status(bars, mean["phi"])})
    return Assessment(code, method, product, steps, cases, bars)


def _combined(code: str, method: Combining, product: Product) -> Assessment:
    bars = list(_bars(method, product))
    steps = [_mix_step(method, product, search) for search in method.searches_for(product)]
    classes = [list(own) for _, own in groupby(steps, itemgetter("case"))]
    least = [
        _least(own) | {"beta_proposed": min(step["beta_proposed"] for step in own)}
        for own in classes
    ]
    cases = [row | {"status": _status([*bars, row["remark"]], row["phi"])} for row in least]
    row, unsearched = _least(least), " or ".join(method.unsearched)
    remarks = [*bars, row["remark"], unsearched and f"not for {unsearched} combinations"]
    governing = {
        "case": "governing",
        "governed_by": f"{row['case']}, {row['governed_by']}",
        "status": _status(remarks, row["phi"]),
    }
    return Assessment(code, method, product, steps, [*cases, row | governing], bars)


def unit_phi(method: Method, product: Product, cov: float) -> float:
    """Return φ ÷ bias, were a product's V_R another. Its targets stay as they are."""
    resistance = method.limits.raised(Moments(1.0, cov))
    if isinstance(method, Averaging):
        cases = {action: method.alone(product, action) for action in product.actions}
        return fmean(
            alone.phi(resistance, method.target(product, action, alone))
            for action, alone in cases.items()
        )
    searched = (search.mixes for search in method.searches_for(product))
    return min(float(each.phi(_governing(each, resistance.cov), resistance)) for each in searched)


def _bars(method: Method, product: Product) -> Iterator[str]:
    limit = f"the method's limit of {method.limits.largest:.2f}"
    if method.limits.exceeded(product.resistance):
        yield f"the CoV of resistance is above {limit}, so the method does not apply"
    if product.doubt:
        yield product.doubt
    if isinstance(method, Combining):
        return
    if product.equivalent and method.limits.exceeded(product.equivalent.resistance):
        yield f"the CoV of the Deemed-to-Satisfy product is above {limit}, so it sets no target"
    if product.lowest_targets:
        yield "the lowest targets need an equivalent Deemed-to-Satisfy product to justify them"


def _status(remarks: list[str], phi: float) -> str:
    return joined(*filter(None, remarks), _ABOVE_ONE if 1 < phi < math.inf else OK)


def _action_step(method: Averaging, product: Product, action: str) -> Row:
    resistance = method.limits.raised(product.resistance)
    alone, rough = method.alone(product, action), method.alone(product, action, approximate=True)
    target, rough_target = (method.target(product, action, each) for each in (alone, rough))
    phi = alone.phi(resistance, target)
    return {
        "case": action,
        "load_factor": alone.gamma,
        "action_bias": alone.action.bias,
        "action_cov": alone.action.cov,
        "load_duration": alone.load_duration,
        "bias": resistance.bias / alone.load_duration,
        "cov": resistance.cov,
        "C_R": 1 + resistance.cov**2,
        "C_S": 1 + alone.action.cov**2,
        "tabulated_target": method.tabulated_target(product, action),
        "dts_beta": method.equivalent_beta(product, alone),
        "target": target,
        "required_ratio": alone.mean_ratio(resistance, phi),
        "phi": phi,
        "beta_proposed": alone.beta(resistance, product.proposed_phi),
        "dts_beta_approximate": method.equivalent_beta(product, rough),
        "target_approximate": rough_target,
        "phi_approximate": rough.phi(resistance, rough_target),
    }


@lru_cache(maxsize=4096)
def _governing(mixes: CombinedActions, cov: float) -> Array:
    # φ is proportional to the bias, so products with one V_R share their governing mix.
    return mixes.governing_mix(Moments(1.0, cov))


def lowest_beta(mixes: CombinedActions, resistance: Moments, phi: float) -> float:
    """Return the least β over the mixes of members designed with φ; NaN if there is no φ."""
    if not 0 < phi < math.inf:
        return math.nan
    return float(mixes.beta(mixes.weakest_mix(resistance, phi), resistance, phi))


def _described(search: Search, mix: Array) -> str:
    G, Q, X = mix
    if search.case == "reversal":
        text = f"G/W = {abs(G):.3f}"
    elif not search.symbol:
        text = f"Q/(G + Q) = {Q:.3f}"
    else:
        text = f"G : Q : {search.symbol} = {G:.3f} : {Q:.3f} : {X:.3f}"
    return text if search.leading in ("imposed", "wind") else f"{search.leading}, {text}"


def _reversal_remark(mixes: CombinedActions) -> tuple[bool, str]:
    """Return whether some φ meets the minimum over the whole range, and any remark."""
    start, beta, end = mixes.unaided()
    lowest, highest = np.sort(-mixes.corners[:, 0])
    if max(start, lowest) < end and highest >= start - _NOTHING:
        return False, (
            f"no φ can meet the minimum for G/W from {start:.2f} to {end:.2f}, where the "
            f"combinations require no resistance and permanent action alone gives β from {beta:.2f}"
        )
    return True, "any φ will do: permanent action alone meets the minimum" if lowest >= end else ""


def _mix_step(method: Combining, product: Product, search: Search) -> Row:
    mixes, resistance = search.mixes, method.limits.raised(product.resistance)
    mix = _governing(mixes, resistance.cov)
    possible, remark = _reversal_remark(mixes) if search.case == "reversal" else (True, "")
    effect, (mean_S, cov_S) = mixes.design_effect(mix), mixes.load(mix)
    needed = mixes.required_mean(mix, resistance.cov)
    total, cov = mixes.capacity(mix, needed, resistance.cov)
    # Combinations with the same factors for the actions present are one and the same.
    tied = np.flatnonzero(np.isclose(mixes.factors @ mix, effect, rtol=1e-9, atol=0))
    # The first names them, but a reversal is named by the one with the least factor on G.
    if search.case == "reversal":
        tied = tied[np.argsort(mixes.factors[tied, 0], kind="stable")]
    distinct = {tuple(mixes.factors[row][mix != 0]): row for row in reversed(tied)}
    governing = [search.combinations[row] for row in sorted(distinct.values())]
    return {
        "case": search.case,
        "leading": search.leading,
        "symbol": search.symbol,
        "governed_by": _described(search, mix),
        **dict(zip(("G", "Q", "X"), mix + 0.0, strict=True)),
        "combination": "; ".join(governing) if effect > _NOTHING else "none needs a resistance",
        "design_effect": float(effect),
        "load_mean": float(mean_S),
        "load_cov": float(cov_S),
        "stabilising_mean": float(total - needed),
        "bias": resistance.bias,
        "cov": resistance.cov,
        "capacity_cov": float(cov),
        "C_R": 1 + float(cov) ** 2,
        "C_S": 1 + float(cov_S) ** 2,
        "target": mixes.target,
        "required_mean": float(needed),
        "phi": float(mixes.phi(mix, resistance)) if possible else math.nan,
        "beta_proposed": lowest_beta(mixes, resistance, product.proposed_phi),
        "remark": remark,
    }


def _least(rows: list[Row]) -> Row:
    """Return the row with the least φ, or one with none."""
    return min(rows, key=lambda row: np.nan_to_num(row["phi"], nan=-1.0))
