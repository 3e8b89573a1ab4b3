"""The working behind a capacity factor: one record for each action, search and case."""

from dataclasses import dataclass
from math import nan

import numpy as np

from betareview.reliability.arrays import Array
from betareview.standards.ncc.combined_actions import CombinedActions


@dataclass(frozen=True)
class ActionStep:
    """φ for one action that acts alone. The fields are the columns of ``phi_actions``."""

    case: str
    load_factor: float
    action_bias: float
    action_cov: float
    load_duration: float
    bias: float
    cov: float
    C_R: float
    C_S: float
    tabulated_target: float
    dts_beta: float
    target: float
    required_ratio: float
    phi: float
    beta_proposed: float
    dts_beta_approximate: float
    target_approximate: float
    phi_approximate: float


@dataclass(frozen=True)
class Search:
    """The mixes of one class of combination in which one action leads.

    Attributes:
        case: The class: gravity, additive or reversal.
        leading: The action that takes its annual maximum.
        symbol: The symbol of the third action of a mix; blank where only G and Q act.
        combinations: The name of each row of ``mixes.factors``.
        mixes: The models, factors, region and target.
    """

    case: str
    leading: str
    symbol: str
    combinations: tuple[str, ...]
    mixes: CombinedActions

    @property
    def reverses(self) -> bool:
        return self.case == "reversal"


@dataclass(frozen=True)
class MixStep:
    """φ at the governing mix of one search. The other fields are the columns of ``phi_mixes``."""

    search: Search
    governed_by: str
    G: float
    Q: float
    X: float
    combination: str
    design_effect: float
    load_mean: float
    load_cov: float
    stabilising_mean: float
    bias: float
    cov: float
    capacity_cov: float
    C_R: float
    C_S: float
    target: float
    required_mean: float
    phi: float
    beta_proposed: float
    remark: str
    phi_without_companion: float

    @property
    def mix(self) -> Array:
        return np.array([self.G, self.Q, self.X])


@dataclass(frozen=True)
class EquivalenceStep:
    """The mix of one search at which a product compares worst with a Deemed-to-Satisfy one."""

    search: Search
    mix: Array
    governed_by: str
    dts_beta: float
    equivalent_phi: float


@dataclass(frozen=True)
class CaseFactor:
    """φ for one action or class of combination, or for all of them: a row of ``phi``."""

    case: str
    target: float
    phi: float
    status: str
    phi_approximate: float = nan
    beta_proposed: float = nan
    governed_by: str = ""
