"""SciPy's samplers from a density, on the hyperbolic density exp(-2 sqrt(3 + x^2) + x), and its ARGUS law."""
from math import exp, sqrt

import numpy as np
import scipy
from scipy.stats import argus as argus_law
from scipy.stats import sampling

SIZE = 1 << 20
VERSION = f"SciPy {scipy.__version__}"
METHODS = {"pinv": sampling.NumericalInversePolynomial, "tdr": sampling.TransformedDensityRejection}


class Hyperbolic:
    def pdf(self, x):
        return exp(-2 * sqrt(3 + x * x) + x)

    def dpdf(self, x):
        return (1 - 2 * x / sqrt(3 + x * x)) * self.pdf(x)


def generator():
    return np.random.Generator(np.random.SFC64(1))


def draw(method):
    sampler = METHODS[method](Hyperbolic(), mode=1, random_state=generator())
    return VERSION, SIZE, lambda: sampler.rvs(SIZE)


def set_up(method):
    rng = generator()
    return VERSION, 1, lambda: METHODS[method](Hyperbolic(), mode=1, random_state=rng)


def weights(count):
    sampler = sampling.DiscreteAliasUrn(1 / np.arange(1, int(count) + 1), random_state=generator())
    return VERSION, SIZE, lambda: sampler.rvs(SIZE)


def argus(count):
    """A new chi from (0, 10) for each draw."""
    rng = generator()
    chi = 10 * rng.random(int(count))
    return VERSION, len(chi), lambda: argus_law.rvs(chi, random_state=rng)
