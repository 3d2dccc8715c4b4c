"""Write the simulated files in data/examples. A test checks that they are current.

uv run python tools/simulate_examples.py
"""

import numpy as np
import pandas as pd

from windrel_helpers import DATA

START, HOURS, TURBINES = pd.Timestamp("2023-01-01"), 731 * 24, 8
FAILURE, PLANNED, OTHER = "Forced outage", "Scheduled Maintenance", "Out of Specification"
# Cause: label, mean operating hours between stops, mean hours a stop.
CAUSES = {
    "Pitch system": (FAILURE, 2000, 5),
    "Converter": (FAILURE, 2500, 12),
    "Sensors": (FAILURE, 4000, 3),
    "Yaw system": (FAILURE, 5000, 8),
    "Generator": (FAILURE, 16000, 60),
    "Gearbox": (FAILURE, 25000, 160),
    "Service": (PLANNED, 2200, 9),
    "Grid loss": (OTHER, 3000, 2),
    "Ice on blades": (OTHER, 6000, 10),
}
Row = tuple[float, float, str, str]


def alarms(rng: np.random.Generator, start: float, hours: float, cause: str) -> list[Row]:
    """One failure as a controller logs it: broken by failed restarts, with follow-on alarms."""
    rows = []
    for share in rng.dirichlet(np.ones(1 + rng.poisson(0.8))):
        end = start + share * hours
        rows.append((start, end, FAILURE, cause))
        if rng.random() < 0.4:
            rows.append((start + (end - start) / 20, end, FAILURE, "Safety chain open"))
        start = end + rng.uniform(0.03, 0.5)
    return rows


def turbine_history(rng: np.random.Generator) -> list[Row]:
    rates = np.array([1 / between for _, between, _ in CAUSES.values()])
    rows: list[Row] = []
    now = -500.0  # The turbine is running long before the log's window opens.
    while (now := now + rng.exponential(1 / rates.sum())) < HOURS:
        cause = str(rng.choice(list(CAUSES), p=rates / rates.sum()))
        label, _, mean_hours = CAUSES[cause]
        hours = rng.exponential(mean_hours)
        failed = label == FAILURE
        rows += alarms(rng, now, hours, cause) if failed else [(now, now + hours, label, cause)]
        now = rows[-1][1]
    return rows


def stop_log() -> str:
    rng = np.random.default_rng(1)
    rows = [(f"T{n + 1}", *row) for n in range(TURBINES) for row in turbine_history(rng)]
    log = pd.DataFrame(rows, columns=["turbine", "start", "end", "label", "cause"])
    repeated = log.sample(frac=0.02, random_state=rng)
    log = pd.concat([log, repeated]).sort_values("start", kind="stable")
    for column in ("start", "end"):
        log[column] = START + pd.to_timedelta((log[column] * 3600).round(), unit="s")
    header = (
        "# Simulated data: no real farm.\n# Time zone: UTC\n"
        f"# Time interval: {START} - {START + pd.Timedelta(hours=HOURS)}\n"
    )
    return header + log.to_csv(index=False, lineterminator="\n")


def lifetimes(shape: float = 2.5, scale: float = 10) -> str:
    """Bearings aged 2 to 12 years today, in a record that was begun 8 years ago."""
    rng = np.random.default_rng(1)
    life, age = scale * rng.weibull(shape, 120), rng.uniform(2, 12, 120)
    time, entry = np.minimum(life, age).round(2), np.maximum(age - 8, 0).round(2)
    table = pd.DataFrame({"time": time, "event": (life <= age).astype(int), "entry": entry})
    header = f"# Simulated data: Weibull shape {shape} and scale {scale} years.\n"
    return header + table[time > entry].to_csv(index=False, lineterminator="\n")


def files() -> dict[str, str]:
    truth = pd.DataFrame(
        [(cause, *row) for cause, row in CAUSES.items()],
        columns=["cause", "label", "mean_hours_between", "mean_hours_stopped"],
    )
    return {
        "simulated_stop_log.csv": stop_log(),
        "simulated_stop_log_truth.csv": truth.to_csv(index=False, lineterminator="\n"),
        "simulated_lifetimes.csv": lifetimes(),
    }


if __name__ == "__main__":
    for name, text in files().items():
        (DATA / "examples" / name).write_text(text, encoding="utf-8", newline="\n")
