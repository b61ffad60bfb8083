"""NumPy's samplers, each filling a preallocated array where it can."""
import numpy as np

SIZE = 1 << 20
VERSION = f"NumPy {np.__version__}"


def fill(bit_generator, method, *parameters):
    draw = getattr(np.random.Generator(getattr(np.random, bit_generator)(1)), method)
    values = [float(p) for p in parameters]
    out = np.empty(SIZE)
    return VERSION, SIZE, lambda: draw(*values, out=out)


def allocate(bit_generator, method, *parameters):
    draw = getattr(np.random.Generator(getattr(np.random, bit_generator)(1)), method)
    values = [int(p) if p.isdigit() else float(p) for p in parameters]
    return VERSION, SIZE, lambda: draw(*values, size=SIZE)


def poisson_each(bit_generator, low, high):
    generator = np.random.Generator(getattr(np.random, bit_generator)(1))
    means = generator.uniform(float(low), float(high), SIZE)
    return VERSION, SIZE, lambda: generator.poisson(means)
