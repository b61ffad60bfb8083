"""Times one peer for the harness: `serve.py MODULE FUNCTION [ARGUMENT...]`.

The function does its set-up and returns (version, units, work), where work() does that many units.
"""
import importlib
import sys
import time

module, function, *arguments = sys.argv[1:]
try:
    version, units, work = getattr(importlib.import_module(module), function)(*arguments)
except ImportError:
    sys.exit()

print(version, flush=True)
for _ in sys.stdin:
    start = time.perf_counter_ns()
    work()
    print((time.perf_counter_ns() - start) / units, flush=True)
