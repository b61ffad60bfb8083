"""Times one peer for the harness: `serve.py MODULE FUNCTION [ARGUMENT...]`.

The function does its set-up and returns (version, units, work), where work() does that many units.
"""
import importlib
import os
import sys
import time

# JAX spreads its work over every core that it may use, and the races are on one.
if hasattr(os, "sched_setaffinity") and "jax" in " ".join(sys.argv[1:3]):
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})

module, function, *arguments = sys.argv[1:]
try:
    version, units, work = getattr(importlib.import_module(module), function)(*arguments)
except ImportError:
    sys.exit()

work()  # Compiles, where the peer does that on its first call.
print(version, flush=True)
for _ in sys.stdin:
    start = time.perf_counter_ns()
    work()
    print((time.perf_counter_ns() - start) / units, flush=True)
