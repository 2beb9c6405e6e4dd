"""Writes the simulated catch and surveys that robust_msy reads by default, configs/data/robust_msy_simulated.csv.

The data behind Wilberg et al. 2019 are not public. These have their layout, and come from a stock with the published
parameters, whose MSY is 490.6 million. The history of F, the catchabilities and the trawls' errors are made up. The
model is written out again here, so that a fit to these data tests the assessment's own.

Usage: python -m tools.simulated_crab_surveys
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

DEFAULT_DATA = Path(__file__).resolve().parent.parent / "configs" / "data" / "robust_msy_simulated.csv"
YEARS = np.arange(1968, 2011)
ALPHA, BETA, RECRUITMENT_SD, F_RATIO = 26.673, 0.0052, 0.339, 1.25
M, ETA, KAPPA, TAU = 0.9, 0.6, 0.37, 0.67
SHARES = np.array([0.52, 0.48])


@dataclass
class Truth:
    data: pd.DataFrame
    recruits: np.ndarray
    adults: np.ndarray
    """Axes: year, sex (female first), as are those of f."""
    f: np.ndarray


def caught(f: np.ndarray, natural_mortality: float) -> np.ndarray:
    """A4."""
    return f / (f + natural_mortality) * (1 - np.exp(-natural_mortality - f))


def simulate(seed: int = 1, noise: float = 1, alpha: float = ALPHA, fishing: float = 1, young_m: float = M) -> Truth:
    """`noise` scales the surveys' errors and `fishing` every F. `young_m` is M at age 0. None changes the draws."""
    random = np.random.default_rng(seed)
    trend = np.interp(YEARS, [1968, 1985, 1999, 2007, 2010], [0.5, 0.8, 1.4, 1.0, 0.6])
    female_f = fishing * trend * random.lognormal(0, 0.15, len(YEARS))
    ratio = np.append(random.normal(F_RATIO, 0.3, len(YEARS) - 1).clip(0.3), F_RATIO)
    f = np.column_stack([female_f, ratio * female_f])
    recruits, adults = np.empty(len(YEARS) + 1), np.empty((len(YEARS) + 1, 2))
    recruits[0], adults[0] = 1200, 400 * SHARES
    for year, year_f in enumerate(f):
        spawners = adults[year] * np.exp(-KAPPA * (M + year_f))  # A2
        maturing = recruits[year] * SHARES * np.exp(-young_m - ETA * year_f)
        adults[year + 1] = adults[year] * np.exp(-M - year_f) + maturing  # A1
        recruits[year + 1] = alpha * spawners[0] * np.exp(-BETA * spawners.sum() + random.normal(0, RECRUITMENT_SD))
    recruits, next_recruits, adults = recruits[:-1], recruits[1:], adults[:-1]
    young = recruits[:, None] * SHARES
    landed = (caught(f, M) * adults + caught(ETA * f, young_m) * young) / 1.08  # A3, less the recreational catch
    autumn = adults * np.exp(-TAU * (M + f)) + young * np.exp(-TAU * (young_m + ETA * f))  # A7

    def lognormal(values: np.ndarray, sd: float, seen: np.ndarray | bool) -> np.ndarray:
        return np.where(seen, values * np.exp(sd * random.standard_normal(len(YEARS))), np.nan)

    def dredged(values: np.ndarray, cv: float) -> np.ndarray:
        return np.where(YEARS >= 1990, values * (1 + noise * cv * random.standard_normal(len(YEARS))), np.nan)

    columns = {
        "catch": lognormal(landed.sum(axis=1), 0.1, YEARS < 1994),
        "catch_female": lognormal(landed[:, 0], 0.1, YEARS >= 1994),
        "catch_male": lognormal(landed[:, 1], 0.1, YEARS >= 1994),
        "dredge_recruits": dredged(0.4 * recruits, 0.2),
        "dredge_females": dredged(adults[:, 0], 0.1),
        "dredge_males": dredged(adults[:, 1], 0.1),
        "maryland_recruits": lognormal(0.01 * next_recruits, 0.3 * noise, YEARS >= 1977),
        "maryland_females": lognormal(0.02 * autumn[:, 0], 0.3 * noise, YEARS >= 1977),
        "maryland_males": lognormal(0.03 * autumn[:, 1], 0.3 * noise, YEARS >= 1977),
        "virginia_recruits": lognormal(0.02 * recruits, 0.3 * noise, True),
        "virginia_females": lognormal(0.015 * adults[:, 0], 0.3 * noise, True),
        "virginia_males": lognormal(0.01 * adults[:, 1], 0.3 * noise, True),
    }
    rounded = {name: [float(f"{value:.4g}") for value in values] for name, values in columns.items()}
    return Truth(pd.DataFrame({"year": YEARS} | rounded), recruits, adults, f)


if __name__ == "__main__":
    simulate().data.to_csv(DEFAULT_DATA, index=False, lineterminator="\n")
