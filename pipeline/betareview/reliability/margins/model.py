"""Safety margins that share their random terms, and what solving them gives."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from betareview.reliability.arrays import Array, Indices, Texts
from betareview.reliability.products import Part, merged

Term = tuple[Part, ...]


@dataclass(frozen=True, eq=False)
class Margins:
    """n limit states g = Σⱼ cⱼ·Π(parts of term j), which fail where g < 0.

    Attributes:
        terms: m products of parts. Every part is independent of every other.
        coefficients: (n, m). A positive one resists, a negative one loads, and 0 is absent.
    """

    terms: tuple[Term, ...]
    coefficients: Array

    def __post_init__(self) -> None:
        if np.shape(self.coefficients)[1:] != (len(self.terms),):
            raise ValueError("There must be one column of coefficients for each term.")

    @property
    def parts(self) -> tuple[Part, ...]:
        """The k parts, term by term, in the order of the columns of a ``Solution``."""
        return tuple(part for term in self.terms for part in term)

    def condensed(self) -> "Margins":
        """Return margins with the same β and fewer parts, for callers that need no design point."""
        acts = np.array(self.coefficients.any(axis=0))
        acts[0] = True  # so that there is always a term
        terms = tuple(merged(term) for term, kept in zip(self.terms, acts, strict=True) if kept)
        return Margins(terms, self.coefficients[:, acts])


@dataclass(frozen=True, eq=False)
class Solution:
    """The result for each of n margins. Figures that a case does not have are NaN.

    Attributes:
        beta: Negative where failure is more likely than not, inf where it is impossible and
            −inf where it is certain.
        status: "ok", or why β is missing, infinite or doubtful (see ``reliability.status``).
        design_point: (n, k) each part's variable, before its power. FORM and SORM only.
        alpha: (n, k) positive where a larger value is safer, so that u = −αβ. FORM and SORM only.
        term_values: (n, m) each product of parts at the design point, without its coefficient:
            design value ÷ nominal value. FORM and SORM only.
        interval: (n, 2) the 95% confidence limits of β. Simulation only.
    """

    beta: Array
    status: Texts
    design_point: Array | None = None
    alpha: Array | None = None
    term_values: Array | None = None
    interval: Array | None = None

    @property
    def pf(self) -> Array:
        return np.asarray(ndtr(-self.beta))

    def take(self, rows: slice | Indices) -> "Solution":
        """Return the solution of some of the margins."""
        arrays = {name: array for name, array in vars(self).items() if array is not None}
        return Solution(**{name: array[rows] for name, array in arrays.items()})

    def put(self, rows: slice | Indices, other: "Solution") -> None:
        """Overwrite some of the margins with each figure that both solutions have."""
        for name, array in vars(self).items():
            if array is not None and (values := getattr(other, name)) is not None:
                array[rows] = values


def filled(count: int, text: str) -> Texts:
    """Return ``count`` references to one status. ``np.full`` would make a copy for each."""
    texts = np.empty(count, dtype=object)
    texts.fill(text)
    return texts
