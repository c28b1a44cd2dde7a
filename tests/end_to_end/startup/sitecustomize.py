"""Python imports this at start in the processes whose PYTHONPATH a test has pointed here."""

import os
import sys

import drar
from tests.holding import compile_or_fail, evaluate_or_hang, solve_or_hold

drar.solve = solve_or_hold
drar.evaluate = evaluate_or_hang
drar.compile_kernels = compile_or_fail

if os.environ.get("DRAR_TEST_SPAWN") and "drar_workers.celery_worker" in sys.orig_argv:
    import billiard

    billiard.set_start_method("spawn", force=True)
