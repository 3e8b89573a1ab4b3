"""A mixture of normal densities fitted to points, as the density q of importance sampling.

Points are (n, d), in the standard normal space of d variables.
"""

from dataclasses import dataclass

import numpy as np

from betareview.reliability.arrays import Array

# Below a variance of ½, the weights φ ÷ q of a normal density q have no finite variance. This keeps
# clear of that.
_LEAST_VARIANCE = 0.65
# The numbers of clusters tried. Each needs ``_LEAST_CLUSTER`` points to a cluster, on average.
_CLUSTERS = (1, 3, 8, 24, 64)
_LEAST_CLUSTER = 8
# A density with a smaller share would hardly be drawn from, and is dropped to save time.
_LEAST_SHARE = 1e-4
# A rough fit will do: a poor mixture slows importance sampling, but does not bias it.
_EM_STEPS = 20
_K_MEANS_STEPS = 3
# The logarithm of a ratio of densities is kept above this, so that none underflows to 0.
_LEAST_LOG_RATIO = -200.0
_BLOCK = 32_768  # this many values at a time stay in the processor's cache

WEIGHT_CAP = 50
"""Before a mixture is refitted, weights are capped at their sum ÷ this, so that no few dominate."""


@dataclass(frozen=True)
class Mixture:
    """k normal densities with independent coordinates: (k, d) means and variances, (k,) shares."""

    means: Array
    variances: Array
    shares: Array

    @classmethod
    def around(cls, means: Array, shares: Array | None = None) -> "Mixture":
        """Return the standard normal density moved to each mean, by default in equal shares."""
        equal = np.full(len(means), 1 / len(means))
        return cls(means, np.ones_like(means), equal if shares is None else shares)

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        chosen = rng.choice(len(self.shares), count, p=self.shares)
        u = rng.standard_normal((count, self.means.shape[1]))
        u *= np.sqrt(self.variances)[chosen]
        u += self.means[chosen]
        return u

    def log_weights(self, u: Array) -> Array:
        """Return ln(φ ÷ q) at the points u."""
        rows = max(_BLOCK // len(self.shares), 1)
        blocks = (self._ratios(u[start : start + rows]) for start in range(0, len(u) or 1, rows))
        return np.concatenate([-np.log(ratios @ self.shares) - scale for ratios, scale in blocks])

    def fitted_to(self, u: Array) -> "Mixture":
        """Return the mixture with the shares that make the points u most likely."""
        ratios, shares = self._ratios(u)[0], self.shares
        for _ in range(_EM_STEPS):  # Expectation–maximisation
            shares = shares * (1 / (ratios @ shares) @ ratios) / len(u)
        kept = shares > _LEAST_SHARE
        return Mixture(self.means[kept], self.variances[kept], shares[kept] / shares[kept].sum())

    def _ratios(self, u: Array) -> tuple[Array, Array]:
        """Return each density ÷ φ as an (n, k) array, and the logarithm of each row's scale.

        A row is divided by its largest value, which is that scale, so that none overflows.
        """
        logs = u @ (self.means / self.variances).T
        logs += u**2 @ (0.5 - 0.5 / self.variances).T
        logs -= (self.means**2 / self.variances + np.log(self.variances)).sum(axis=1) / 2
        scale = logs.max(axis=1)
        logs -= scale[:, None]
        return np.exp(np.maximum(logs, _LEAST_LOG_RATIO, out=logs), out=logs), scale


def blend(*weighted: tuple[float, Mixture]) -> Mixture:
    """Return one mixture of several, in the given proportions."""
    shares = np.concatenate([weight * mixture.shares for weight, mixture in weighted])
    return Mixture(
        np.concatenate([mixture.means for _, mixture in weighted]),
        np.concatenate([mixture.variances for _, mixture in weighted]),
        shares / shares.sum(),
    )


def clustered(u: Array, rng: np.random.Generator) -> Mixture:
    """Return densities on the clusters of the points, from one large cluster to many small ones.

    Fitting the shares to other points then chooses the scales that the data can support.
    """
    means, variances = [], []
    for count in _CLUSTERS:
        if count > 1 and count * _LEAST_CLUSTER > len(u):
            break
        members = _k_means(u, count, rng)
        means.append(members @ u)
        variances.append(members @ u**2 - means[-1] ** 2)
    unit = Mixture.around(np.concatenate(means))
    fitted = np.maximum(np.concatenate(variances), _LEAST_VARIANCE)
    return blend((1, unit), (1, Mixture(unit.means, fitted, unit.shares)))


def _k_means(u: Array, count: int, rng: np.random.Generator) -> Array:
    """Return the (clusters, n) matrix whose product with u is the mean of each cluster."""
    means = u[rng.choice(len(u), count, replace=False)]
    for _ in range(_K_MEANS_STEPS):
        nearest = (u @ means.T - (means**2).sum(axis=1) / 2).argmax(axis=1)
        members = (np.unique(nearest)[:, None] == nearest).astype(float)
        members /= members.sum(axis=1, keepdims=True)
        means = members @ u
    return np.asarray(members)
