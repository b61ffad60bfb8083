"""The scripts of examples/*.wm as compiled loops, with fastmath and the fastest generator."""
import numpy as np

SAMPLES = 1 << 15


def compiled(loop):
    import numba

    run, rng = numba.njit(fastmath=True)(loop), np.random.Generator(np.random.SFC64(1))
    return f"Numba {numba.__version__}", SAMPLES, lambda: run(rng)


def retirement():
    def loop(rng):
        ruined = 0
        for _ in range(SAMPLES):
            wealth, spend = 100.0, 4.0
            for _ in range(40):
                spend *= 1 + rng.normal(0.025, 0.01)
                wealth = max((wealth - spend) * np.exp(rng.normal(0.05, 0.15)), 0.0)
            ruined += wealth == 0
        return ruined

    return compiled(loop)


def aggregate_loss():
    def loop(rng):
        total = 0.0
        for _ in range(SAMPLES):
            for _ in range(rng.poisson(30.0)):
                total += min(max(rng.lognormal(2.0, 1.5) - 5, 0.0), 1000.0)
        return total

    return compiled(loop)


def epidemic():
    def loop(rng):
        infected = 0
        for _ in range(SAMPLES):
            s, i = 50, 1
            while i > 0:
                i = rng.binomial(s, 1 - 0.96**i)
                s -= i
            infected += 50 - s
        return infected

    return compiled(loop)
