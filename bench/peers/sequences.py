"""SciPy's scrambled sequences. Each call allocates its result: they take no array to fill."""
import scipy
from scipy.stats import qmc

SIZE = 1 << 20


def points(name, dimension):
    engine = getattr(qmc, name)(int(dimension), seed=1)

    def work():
        if engine.num_generated > 1 << 28:
            engine.reset()
        engine.random(SIZE // int(dimension))

    return f"SciPy {scipy.__version__}", SIZE, work
