"""How the forecasts hold on public data whose outcome is known. Usage: forecast_scores.py DATA_FOLDER [METHOD]

The data belongs to its authors, and is not shipped. docs/fleet-method.md says what the folder holds, and explains the
protocols and the figures.
"""

import sys
import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from measuring import verdict

from fleetdash.analyses.forecast.aircraft_table import aircraft_table
from fleetdash.analyses.forecast.analysis import forecast
from fleetdash.analyses.forecast.scenario import ForecastScenario
from fleetdash.api.fleet import read_data

GAMMA, FOLDS, FEWEST_READINGS, LARGE_SET = 0.9, 5, 4, 40
# A missing forecast counts as a promise of this many times the true life.
MISSING = 10
# C-MAPSS errors are usually taken with forecast and truth both capped at this many cycles left.
CAP = 125


@dataclass(frozen=True)
class WearSet:
    readings: pd.DataFrame  # aircraft, hours and wear, which rises
    limit: float
    lives: pd.Series  # by aircraft, where known

    @classmethod
    def of(cls, table: pd.DataFrame, limit: float, sign: int = 1, lives: pd.Series | None = None) -> "WearSet":
        """From three columns: unit, time and value."""
        unit, time, value = (table[name] for name in table.columns)
        readings = pd.DataFrame({"aircraft": "U" + unit.astype(str), "hours": time, "wear": sign * value})
        if lives is None:
            found = {name: _crossing(path, sign * limit) for name, path in readings.groupby("aircraft", sort=False)}
            lives = pd.Series(found).dropna()
        return cls(readings, sign * limit, lives)

    def folds(self) -> Iterator[pd.Series]:
        """The lives of a fifth of the units at a time."""
        units = self.readings.aircraft.unique()
        for fold in range(FOLDS):
            yield self.lives[self.lives.index.isin(units[fold::FOLDS])]

    def scored(self, cuts: pd.Series, method: str, fewest: int = 1) -> pd.DataFrame:
        """The forecasts of the units in `cuts` that are still within the limit there. Others are left whole."""
        known = self.readings[~(self.readings.hours > self.readings.aircraft.map(cuts))]
        counts = known.aircraft.value_counts()
        lives = self.lives[self.lives > cuts.reindex(self.lives.index)]
        lives = lives[counts.reindex(lives.index) >= fewest]
        if lives.empty:
            return pd.DataFrame()
        limits = pd.DataFrame({"Parameter": ["wear"], "Upper": [self.limit]})
        return ranked(known, limits, method).loc[lives.index].assign(life=lives)

    def young(self, ages: Iterable[float], method: str) -> pd.DataFrame:
        return pd.concat(self.scored(pd.Series(age, self.readings.aircraft.unique()), method) for age in ages)

    def mature(self, ages: list[float], method: str) -> pd.DataFrame:
        cuts = (pd.Series(age, lives.index[lives > age]) for lives in self.folds() for age in ages)
        return pd.concat(self.scored(each, method, FEWEST_READINGS) for each in cuts)

    def at_shares_of_life(self, method: str) -> pd.DataFrame:
        cuts = (share * lives for lives in self.folds() for share in (0.4, 0.6, 0.8))
        return pd.concat(self.scored(each, method, FEWEST_READINGS) for each in cuts)


def _crossing(path: pd.DataFrame, limit: float) -> float:
    after = int(np.argmax(path.wear.to_numpy() >= limit))
    pair = path.iloc[after - 1 : after + 1]
    return float(np.interp(limit, pair.wear, pair.hours)) if after else np.nan


def ranked(readings: pd.DataFrame, limits: pd.DataFrame | None, method: str, **corrections: Any) -> pd.DataFrame:
    """The rows of `fleetdash rank`, without the track record that the command also works out."""
    data = read_data(readings, limits, None, corrections)
    return aircraft_table(forecast(data, ForecastScenario(method=method, gamma=GAMMA)), 1.0).set_index("aircraft")


def turbofans(folder: Path, name: str) -> pd.DataFrame:
    old, new, left = (
        pd.read_csv(next(folder.glob(f"{part}_{name}.txt*")), sep=r"\s+", header=None)
        for part in ("train", "test", "RUL")
    )
    settings = [f"setting {number}" for number in (1, 2, 3)]
    columns = ["engine", "cycles", *settings, *(f"s{number}" for number in range(1, 22))]
    old, new = (each.set_axis(columns, axis=1) for each in (old, new))
    is_last = ~old.engine.duplicated(keep="last")
    old = old.assign(engine="old-" + old.engine.astype(str), event=np.where(is_last, "failed", ""))
    readings = pd.concat([old, new.assign(engine="new-" + new.engine.astype(str))], ignore_index=True)
    role = "ignore_column" if name == "FD001" else "condition_column"
    rows = ranked(readings, None, "fleet", **{role: settings}).loc[[f"new-{n + 1}" for n in left.index]]
    return rows.assign(life=rows.hours + left[0].to_numpy())


def scores(rows: pd.DataFrame) -> dict[str, float]:
    cautious, median = ((rows[key] / rows.life).fillna(MISSING) for key in ("gamma_life", "median_life"))
    is_flagged = rows.extrapolated.fillna(False).astype(bool) | rows.poor_fit
    return {
        "forecasts": len(rows),
        "held": (cautious <= 1).mean(),
        "loss": np.maximum((1 - GAMMA) * (1 - cautious), GAMMA * (cautious - 1)).mean(),
        "error": (median - 1).abs().mean(),
        "misses": (cautious > 1).sum(),
        "flagged": (is_flagged & (cautious > 1)).sum(),
    }


def show(name: str, rows: pd.DataFrame) -> dict[str, float]:
    found = scores(rows)
    print(f"{name}: " + ", ".join(f"{key} {value:.3g}" for key, value in found.items()), flush=True)
    return found


def at_most(what: str, value: float, most: float) -> bool:
    return verdict(what, f"{value:.3g}", f"at most {most}", value <= most)


def within(what: str, value: float, least: float, most: float = 1) -> bool:
    return verdict(what, f"{value:.3g}", f"{least} to {most}", least <= value <= most)


def nine_sets(folder: Path, method: str) -> tuple[list[dict[str, float]], list[bool]]:
    mature, young = [], []
    for name, about in tomllib.loads((folder / "sets.toml").read_text(encoding="utf-8")).items():
        table = pd.read_csv(folder / f"{name}.csv", dtype={"unit": str})[["unit", "time", "value"]]
        sign = 1 if about["direction"] == "rising" else -1
        if "lives" in about:  # It was published cut short, with its true lives beside it.
            given = pd.read_csv(folder / about["lives"], dtype={"unit": str})
            wear = WearSet.of(table, about["limit"], sign, pd.Series(given.life.to_numpy(), "U" + given.unit))
            rows = wear.scored(wear.readings.groupby("aircraft").hours.max(), method)
        else:
            wear = WearSet.of(table, about["limit"], sign)
            rows = wear.mature(about["fixed_ages"], method)
        mature.append(show(f"{name}, mature", rows))
        young.append(show(f"{name}, young", wear.young(about["young_ages"], method)))

    met = []
    for name, sets, least, worst, loss in (("Mature", mature, 0.87, 0.83, 0.032), ("Young", young, 0.85, 0.7, 0.065)):
        table = pd.DataFrame(sets)
        met += [
            within(f"{name}, held", 1 - table.misses.sum() / table.forecasts.sum(), least, 0.98),
            within(f"{name}, the worst large set", table.held[table.forecasts >= LARGE_SET].min(), worst),
            at_most(f"{name}, loss", table.loss.mean(), loss),
        ]
        if sets is mature:
            met.append(at_most("Mature, error", table.error.mean(), 0.25))
        else:
            met.append(within("Young, misses flagged", table.flagged.sum() / max(table.misses.sum(), 1), 0.8))
    return mature + young, met


def other_sets(folder: Path, method: str) -> tuple[list[dict[str, float]], list[bool]]:
    lasers = WearSet.of(pd.read_csv(folder / "laser.csv")[["unit", "hours", "increase"]], 6)
    cracks = pd.read_csv(folder / "alloy-a.csv")[["specimen", "megacycles", "inches"]]
    found, met = [], []
    for name, rows, most_loss in (
        ("lasers", lasers.at_shares_of_life(method), 0.011),
        ("young lasers", lasers.young([1000, 1250, 1500], method), 0.03),
        ("cracks", WearSet.of(cracks, 1.25).at_shares_of_life(method), 0.0065),
        ("young cracks", WearSet.of(cracks, 1.6).young([0.03, 0.05, 0.07], method), 0.065),
    ):
        found.append(show(name, rows))
        met += [
            within(f"{name}, held", found[-1]["held"], 0.83),
            at_most(f"{name}, loss", found[-1]["loss"], most_loss),
        ]
    for name, most_rmse in (("FD001", 13.5), ("FD002", 11.5)) if method == "fleet" else ():
        rows = turbofans(folder / "cmapss", name)
        found.append(show(name, rows))
        misses = (rows.median_life - rows.hours).fillna(CAP).clip(upper=CAP) - (rows.life - rows.hours).clip(upper=CAP)
        rmse = float(np.sqrt((misses**2).mean()))
        met += [within(f"{name}, held", found[-1]["held"], 0.83), at_most(f"{name}, rmse", rmse, most_rmse)]
    return found, met


def main(folder: Path, method: str = "fleet") -> bool:
    (wear, wear_met), (others, others_met) = nine_sets(folder / "wear", method), other_sets(folder, method)
    every = pd.DataFrame(wear + others)
    held = 1 - every.misses.sum() / every.forecasts.sum()
    print(f"All {every.forecasts.sum():,} forecasts: held {held:.3f}, and in the worst set {every.held.min():.2f}")
    return all(wear_met + others_met)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    sys.exit(not main(Path(sys.argv[1]), *sys.argv[2:]))
