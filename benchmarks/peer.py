"""FORM by OpenTURNS, which the benchmarks measure against.

Everything that can be shared between solves is built once, and the limit state is a compiled linear
function with an exact gradient, so no Python runs inside a solve.
"""

import time
from collections.abc import Callable, Sequence

import openturns as ot

ot.Log.Show(ot.Log.NONE)

FAMILIES = {
    "normal": ot.Normal,
    "lognormal": lambda mean, sd: ot.LogNormalMuSigma(mean, sd).getDistribution(),
    "gumbel": lambda mean, sd: ot.GumbelMuSigma(mean, sd).getDistribution(),
    "gamma": lambda mean, sd: ot.GammaMuSigma(mean, sd).getDistribution(),
    "weibull": lambda mean, sd: ot.WeibullMinMuSigma(mean, sd).getDistribution(),
}


class Peer:
    """Solves g = Σ cᵢ·Xᵢ, one row of coefficients at a time, where the median point is safe.

    Args:
        variables: The family, mean and standard deviation of each Xᵢ.
        algorithm: "AbdoRackwitz" is the fastest, but can stop early. "SQP" is the most accurate.
    """

    def __init__(
        self, variables: Sequence[tuple[str, float, float]], algorithm: str = "AbdoRackwitz"
    ) -> None:
        joint = ot.JointDistribution([FAMILIES[name](mean, sd) for name, mean, sd in variables])
        self._vector = ot.RandomVector(joint)
        self._from_normal = joint.getInverseIsoProbabilisticTransformation()
        self._from_mean, self._from_origin = getattr(ot, algorithm)(), getattr(ot, algorithm)()
        self._from_mean.setStartingPoint(joint.getMean())
        self._from_origin.setStartingPoint([0.0] * len(variables))

    def form(self, coefficients: Sequence[float]) -> float:
        """Return β from the library's FORM analysis, which also gives the design point and α."""
        margin = ot.CompositeRandomVector(_linear(coefficients), self._vector)
        analysis = ot.FORM(self._from_mean, ot.ThresholdEvent(margin, ot.Less(), 0.0))
        analysis.run()
        return analysis.getResult().getHasoferReliabilityIndex()

    def search(self, coefficients: Sequence[float]) -> float:
        """Return β alone, by calling the optimiser that lies under the FORM analysis."""
        margin = ot.ComposedFunction(_linear(coefficients), self._from_normal)
        self._from_origin.setProblem(ot.NearestPointProblem(margin, 0.0))
        self._from_origin.run()
        return self._from_origin.getResult().getOptimalPoint().norm()


def _linear(coefficients: Sequence[float]) -> ot.LinearFunction:
    return ot.LinearFunction([0.0] * len(coefficients), [0.0], ot.Matrix([list(coefficients)]))


def timed(
    solve: Callable[[Sequence[float]], float], rows: Sequence[Sequence[float]]
) -> tuple[float, list[float]]:
    """Return the CPU seconds that one solve takes on average, and β of each row."""
    start = time.process_time()
    betas = [solve(row) for row in rows]
    return (time.process_time() - start) / len(rows), betas
