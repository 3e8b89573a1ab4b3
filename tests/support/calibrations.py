"""A small calibration, and its β worked out without the product."""

from textwrap import dedent, indent

import numpy as np

from support.equations import ncc_beta
from support.results import results_of
from support.studies import write_study

RATIOS = np.array([0.0, 0.1, 0.25, 0.4, 0.6, 0.8] * 2)  # Q / (G + Q)
TIMBER = np.repeat([False, True], 6)
WEIGHTS = np.array([1, 3, 4, 3, 2, 1, 0.5, 1, 2, 2, 1, 1])
START = {"alone": 1.35, "gamma_G": 1.2, "gamma_Q": 1.5, "gamma_M": 1.3, "phi_s": 0.9}
BIAS, COV = np.where(TIMBER, 1.3, 1.15), np.where(TIMBER, 0.2, 0.1)

TABLES = {
    "actions": """
        action,kind,distribution,bias,cov
        G,permanent,normal,1.05,0.10
        Q,variable,gumbel,0.70,0.35
    """,
    "resistances": """
        resistance,distribution,bias,cov
        Steel,lognormal,1.15,0.1
        Timber,lognormal,1.3,0.2
    """,
    "combinations": """
        edition,combination,G,Q
        Code,Permanent,alone,
        Code,Gravity,gamma_G,gamma_Q
    """,
    "capacity_factors": """
        edition,resistance,phi
        Code,Steel,phi_s
        Code,Timber,1 / gamma_M
    """,
}


def factors_table(**changes):
    rows = (f"Code,{name},{value}" for name, value in (START | changes).items())
    return "\n".join(["edition,factor,value", *rows])


def situations_table(targets=None):
    targets = [""] * len(RATIOS) if targets is None else targets
    rows = (
        f"S{index},{'Timber' if timber else 'Steel'},{1 - q},{q},{weight},{target}"
        for index, (q, timber, weight, target) in enumerate(
            zip(RATIOS, TIMBER, WEIGHTS, targets, strict=True)
        )
    )
    return "\n".join(["situation,resistance,G,Q,weight,target", *rows])


def write_calibration(folder, section, method="lognormal", more="", **tables):
    """Write the study, with ``section`` as its calibration and any table replaced."""
    settings = (
        f"format: 1\ntitle: Calibration\nreview:\n  methods: [{method}]\n{more}\n"
        f"calibration:\n{indent(dedent(section).strip(), '  ')}"
    )
    usual = TABLES | {"factors": factors_table(), "situations": situations_table()}
    return write_study(folder, settings, **(usual | tables))


def calibrated(folder, section, **options):
    """Return the ``calibration`` table, indexed by factor."""
    results = results_of(write_calibration(folder, section, **options))
    return results["calibration"].set_index("factor")


def sizes(**changes):
    """Return R_n. A factor may be an array, whose axes then come before the situations'."""
    f = {name: np.asarray(value)[..., None] for name, value in (START | changes).items()}
    g, q = 1 - RATIOS, RATIOS
    effect = np.maximum(f["alone"] * g, f["gamma_G"] * g + f["gamma_Q"] * q)
    return effect / np.where(TIMBER, 1 / f["gamma_M"], f["phi_s"])


def betas(**changes):
    """Return β by the NCC's lognormal equation."""
    G, Q = (1.05 * (1 - RATIOS), 0.10), (0.70 * RATIOS, 0.35)
    return ncc_beta(BIAS * sizes(**changes), COV, G, Q)


def cost(target=3.8, shortfall_weight=1, **changes):
    miss = betas(**changes) - target
    return (WEIGHTS * np.where(miss < 0, shortfall_weight, 1) * miss**2).sum(axis=-1)


def grid(**axes):
    """Return every combination of the values given for each factor, as flat arrays."""
    return dict(zip(axes, (axis.ravel() for axis in np.meshgrid(*axes.values())), strict=True))


def best_of(points, costs):
    return {name: values[np.argmin(costs)] for name, values in points.items()}
