"""Tries a grid of settings, chooses on validation scenarios and reports on separate test ones."""

from drar.sweep.holdout import Holdout
from drar.sweep.tables import moves_table, trials_csv, trials_table
from drar.sweep.trials import (
    Trial,
    chosen,
    grid,
    penalty_grid,
    run_trials,
    run_variants,
    with_model,
)

__all__ = [
    "Holdout",
    "Trial",
    "chosen",
    "grid",
    "moves_table",
    "penalty_grid",
    "run_trials",
    "run_variants",
    "trials_csv",
    "trials_table",
    "with_model",
]
