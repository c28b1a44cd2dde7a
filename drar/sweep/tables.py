"""A sweep's trials as a table to read, and as CSV with every figure."""

import csv
import io
from collections.abc import Sequence

from drar.sweep.trials import Trial, chosen
from drar.wording.markdown import markdown_table
from drar_documents.result import SampledRisk

_OF_PEOPLE = "mean_cost", "mean_missed_passengers", "mean_duty_overruns"
"""They come last, so that the other columns keep their places."""


def trials_table(trials: Sequence[Trial]) -> str:
    best = chosen(trials)
    header = ["method", "gamma", "radius", "gap", "validation mean", "test mean", "deviation"]
    is_retimed = any(trial.retiming for trial in trials)
    header += ["long delays", "tail"] + ["flights moved", "minutes shifted"] * is_retimed
    rows = [
        [
            trial.model.method + " *" * (trial is best),
            "" if trial.gamma is None else f"{trial.gamma:g}",
            "" if trial.radius is None else f"{trial.radius:g}",
            "" if trial.gap is None else f"{trial.gap:.2%}",
            f"{trial.validation.mean_propagated_delay:,.1f}",
            f"{trial.test.mean_propagated_delay:,.1f}",
            f"{trial.test.std_propagated_delay:,.1f}",
            f"{trial.test.long_delay_share:.2%}",
            f"{trial.test.max_delay_percentiles['95']:,.0f}",
            *(_moves(trial) if is_retimed else ()),
        ]
        for trial in trials
    ]
    return _table(header, rows, trials)


def moves_table(trials: Sequence[Trial]) -> str:
    """Delay against what it takes in moves."""
    header = ["method", "move penalty", "minute penalty", "gap", "flights moved", "minutes shifted"]
    header += ["test mean", "of first row", "lateness"]
    first = trials[0].test.mean_propagated_delay
    rows = [
        [
            trial.model.method,
            f"{trial.retiming.move_penalty:g}" if trial.retiming else "",
            f"{trial.retiming.minute_penalty:g}" if trial.retiming else "",
            "" if trial.gap is None else f"{trial.gap:.2%}",
            *_moves(trial),
            f"{trial.test.mean_propagated_delay:,.1f}",
            f"{trial.test.mean_propagated_delay / first:.1%}" if first else "",
            f"{trial.test_lateness:,.2f}",
        ]
        for trial in trials
    ]
    return _table(header, rows, trials)


def trials_csv(trials: Sequence[Trial]) -> str:
    best, is_retimed = chosen(trials), any(trial.retiming for trial in trials)
    any_broken = any(trial.result.violations for trial in trials)
    rows = [
        {
            "method": trial.model.method,
            "gamma": trial.gamma,
            "radius": trial.radius,
            "chosen": str(trial is best).lower(),
            "objective": trial.result.objective,
            "gap": trial.gap,
            "solve_seconds": round(trial.result.solve_seconds, 3),
            **_columns("validation", trial.validation),
            **_columns("test", trial.test),
            **(_retiming_columns(trial) if is_retimed else {}),
            **({"violations": len(trial.result.violations)} if any_broken else {}),
            **{
                f"{prefix}_{name}": getattr(risk, name)
                for prefix, risk in (("validation", trial.validation), ("test", trial.test))
                for name in _OF_PEOPLE
            },
        }
        for trial in trials
    ]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _table(header: list[str], rows: list[list[str]], trials: Sequence[Trial]) -> str:
    """With the columns of what the request has put in play."""
    more: dict[str, list[float]] = {
        "test cost": [trial.test.mean_cost or 0 for trial in trials],
        "passengers missed": [trial.test.mean_missed_passengers for trial in trials],
        "overruns": [trial.test.mean_duty_overruns for trial in trials],
        "rules broken": [len(trial.result.violations) for trial in trials],
    }
    for name, figures in ((name, figures) for name, figures in more.items() if any(figures)):
        header = [*header, name]
        rows = [[*row, f"{round(x, 1):,.10g}"] for row, x in zip(rows, figures, strict=True)]
    return markdown_table([header, *rows])


def _moves(trial: Trial) -> list[str]:
    return [f"{trial.moved_flights:,}", f"{trial.shifted_minutes:,.0f}"]


def _retiming_columns(trial: Trial) -> dict[str, float | None]:
    return {
        "move_penalty": trial.retiming.move_penalty if trial.retiming else None,
        "minute_penalty": trial.retiming.minute_penalty if trial.retiming else None,
        "moved_flights": trial.moved_flights,
        "shifted_minutes": trial.shifted_minutes,
        "test_lateness_by_old_timetable": trial.test_lateness,
    }


def _columns(prefix: str, risk: SampledRisk) -> dict[str, float]:
    figures = risk.model_dump(exclude={"max_delay_percentiles"})
    figures |= {f"max_delay_p{p}": delay for p, delay in risk.max_delay_percentiles.items()}
    return {f"{prefix}_{name}": value for name, value in figures.items() if name not in _OF_PEOPLE}
