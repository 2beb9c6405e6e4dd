"""Writes configs/data/simulated_Report.sso: a made-up stock, laid out as Stock Synthesis lays out a report.

It has only the blocks that fishsim reads. Its figures come from the plain model here, which shares no code with
fishsim's, so the import's check against them is a real one. The tests also make other forms of it.

Usage: python -m tools.sample_report
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import brentq, minimize_scalar

PATH = Path(__file__).resolve().parent.parent / "configs" / "data" / "simulated_Report.sso"
FIRST, LAST, END = 2001, 2024, 2034
R0, STEEPNESS, SPR_TARGET, BUFFER = 9000.0, 0.7, 0.45, 0.9
AGES = np.arange(13)
# The share of F of the trawl, which discards small fish, and of the longline, whose gear is domed.
PAST_SHARES, BENCHMARK_SHARES, FORECAST_SHARES = np.array([[0.8, 0.2], [0.7, 0.3], [0.6, 0.4]])
_OLD_WORDS = {
    "Sex": "Gender",
    "int_Age": "Age",
    "Factor Fleet Yr Seas Gender": "factor fleet year seas gender",
    "SSB_unfished": "SSB_Unfished",
    "Dead_Catch_MSY": "TotYield_MSY",
    "Dead_Catch_SPR": "TotYield_SPRtgt",
    "SSB_SPR": "SSB_SPRtgt",
    "Biology_at_age_in_endyr report:47": "Biology_at_age_in_endyr_with_CV=f(LAA)",
}


def _line(*parts: object) -> str:
    return " ".join(
        part if isinstance(part, str) else " ".join(f"{one:.6g}" for one in np.ravel(part)) for part in parts
    )


@dataclass
class Sample:
    version: str = "3.30"
    pope: bool = False
    sexes: int = 2
    spawning_time: float = 0.0

    def __post_init__(self) -> None:
        # Axes: sex, age; with fleet before them for the gear.
        largest, natural = np.array([[70.0], [60.0]])[: self.sexes], np.array([[0.25], [0.3]])[: self.sexes]
        self.natural = natural * (1 + 0.5 * np.exp(-AGES))
        self.weight = 1e-5 * (largest * (1 - np.exp(-0.3 * (AGES + 0.5)))) ** 3
        length = largest * (1 - np.exp(-0.3 * (AGES + 1)))
        self.fecundity = (AGES > 0) * self.weight[0] ** 1.1 / (1 + np.exp(-1.5 * (AGES - 4)))
        self.selected = np.array([0.9 / (1 + np.exp(-(length - 40) / 4)), np.exp(-(((length - 55) / 12) ** 2))])
        self.caught_weight = np.array([1.08e-5 * length**3, 1.03e-5 * length**3])
        self.kept = np.array([1 / (1 + np.exp(-(length - 35) / 3)), np.ones_like(length)])
        self.dying = self.kept + 0.6 * (1 - self.kept)
        self.recruit_shares = np.array([0.52, 0.48]) if self.sexes == 2 else np.ones(1)
        self.unfished = self.spawning(self.steady(np.zeros(2)), np.zeros(2))

    def survival(self, rates: np.ndarray) -> np.ndarray:
        deaths = np.tensordot(rates, self.selected * self.dying, 1)
        return np.exp(-self.natural) * (1 - deaths if self.pope else np.exp(-deaths))

    def catches(self, numbers: np.ndarray, rates: np.ndarray, share: np.ndarray) -> np.ndarray:
        """By fleet. `share` is that of the selected fish which die, or which are kept."""
        survival = self.survival(rates)
        exposed = numbers * (np.exp(-self.natural / 2) if self.pope else (1 - survival) / -np.log(survival))
        return rates * (exposed * self.selected * share * self.caught_weight).sum(axis=(1, 2))

    def spawning(self, numbers: np.ndarray, rates: np.ndarray) -> float:
        return float(numbers[0] * self.survival(rates)[0] ** self.spawning_time @ self.fecundity)

    def steady(self, rates: np.ndarray) -> np.ndarray:
        """Under R0 recruits a year."""
        survival, numbers = self.survival(rates), np.zeros_like(self.natural)
        numbers[:, 0] = R0 * self.recruit_shares
        for age in AGES[1:]:
            numbers[:, age] = numbers[:, age - 1] * survival[:, age - 1]
        numbers[:, -1] /= 1 - survival[:, -1]
        return numbers

    def equilibrium(self, rates: np.ndarray) -> tuple[float, float]:
        """Spawning output and catch, by Beverton and Holt's R = S/(α + βS)."""
        numbers = self.steady(rates)
        alpha, beta = self.unfished * (1 - STEEPNESS) / (4 * STEEPNESS * R0), (5 * STEEPNESS - 1) / (4 * STEEPNESS * R0)
        per_recruit = self.spawning(numbers, rates) / R0
        recruits = (per_recruit - alpha) / (beta * per_recruit)
        return recruits * per_recruit, recruits / R0 * self.catches(numbers, rates, self.dying).sum()

    def target(self, shares: np.ndarray) -> float:
        def excess(rate: float) -> float:
            return self.spawning(self.steady(rate * shares), rate * shares) / self.unfished - SPR_TARGET

        return brentq(excess, 0, 0.95)

    def history(self) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
        """Each year's numbers and fleets' rates. The forecast is the 40-10 rule on F, with a buffer."""
        numbers, target = self.steady(np.zeros(2)), self.target(FORECAST_SHARES)
        deviations = 0.4 * np.random.default_rng(2024).standard_normal(LAST - FIRST + 1) - 0.08
        for year in range(FIRST, END + 1):
            if year <= LAST:
                rates = target * min(1.1, (year - FIRST + 1) / 8) * PAST_SHARES
            else:
                status = self.spawning(numbers, np.zeros(2)) / self.unfished
                rates = target * BUFFER * min(1, (status - 0.1) / status * 0.4 / 0.3) * FORECAST_SHARES
            status = self.spawning(numbers, rates) / self.unfished
            recruits = 4 * STEEPNESS * R0 * status / (1 - STEEPNESS + (5 * STEEPNESS - 1) * status)
            numbers[:, 0] = recruits * np.exp(deviations[year - FIRST] if year <= LAST else 0) * self.recruit_shares
            yield year, numbers, rates
            alive = numbers * self.survival(rates)
            numbers = np.roll(alive, 1, axis=1)
            numbers[:, -1] += alive[:, -1]

    def text(self) -> str:
        unfished = [(FIRST - before, self.steady(np.zeros(2)), np.zeros(2)) for before in (2, 1)]
        years = [*unfished, *self.history()]
        blocks = [
            self._heading(),
            self._definitions(),
            self._parameters(),
            self._derived(years),
            self._series(years),
            ["SPAWN_RECRUIT report:19  Function: 3", _line(np.log(R0), "Ln(R0)", R0)],
            self._selectivity(),
            self._numbers([years[0], *years[LAST - END - 1 :]]),
            self._biology(),
            ["SPR/YPR_Profile report:54", "SPRloop Iter Fmult", "0 1 0"],
        ]
        text = "".join("\n".join(block) + "\n\n" for block in blocks)
        for new, old in _OLD_WORDS.items() if self.version == "3.24" else ():
            text = text.replace(new, old)
        return text

    def _heading(self) -> Iterable[str]:
        yield "#V3.24U" if self.version == "3.24" else "#V3.30.22.1;_layout_only"
        yield "#C Simulated data: a made-up stock. Stock Synthesis did not write this file."
        keywords = "DEFINITIONS PARAMETERS DERIVED_QUANTITIES TIME_SERIES AGE_SELEX NUMBERS_AT_AGE SPR/YPR_Profile"
        yield from (f"{'X' if self.version == '3.24' else 'Y'} {keyword}" for keyword in keywords.split())

    def _definitions(self) -> Iterable[str]:
        if self.version == "3.24":
            return ["DEFINITIONS", "N_seasons 1", "Catch_error(-1_for_bycatch_only):  0.01 0.01"]
        fleets = ["Fleet fleet_type timing area Fleet_name", "1 1 -1 1 Trawl", "2 1 -1 1 Longline", "3 3 1 1 Survey"]
        timing = _line("Spawn_timing_in_season:", self.spawning_time)
        return ["DEFINITIONS report:1", "N_seasons: 1", timing, "N_areas: 1", "#", *fleets]

    def _parameters(self) -> Iterable[str]:
        yield from ("PARAMETERS report:5", "Num Label Value Active_Cnt Phase Min Max Init")
        yield _line("1 SR_LN(R0)", np.log(R0), "1 1 3 31", np.log(R0))
        yield _line("2 SR_BH_steep", STEEPNESS, "_ -4 0.2 1", STEEPNESS)
        yield "3 SR_sigmaR 0.4 _ -4 0 2 0.4"

    def _derived(self, years: list[tuple[int, np.ndarray, np.ndarray]]) -> Iterable[str]:
        shares = PAST_SHARES if self.version == "3.24" else BENCHMARK_SHARES
        peak = minimize_scalar(
            lambda rate: -self.equilibrium(rate * shares)[1],
            bounds=(0, 0.95),
            method="bounded",
            options={"xatol": 1e-9},
        )
        yield from ("DERIVED_QUANTITIES report:6", "SPR_report_basis: (1-SPR)/(1-SPR_45%)", "Label Value StdDev")
        yield _line("SSB_unfished", self.unfished, 0)
        for name, rate in (("SPR", self.target(shares)), ("MSY", peak.x)):
            spawning, catch = self.equilibrium(rate * shares)
            yield from (_line(f"SSB_{name}", spawning, 0), _line(f"Dead_Catch_{name}", catch, 0))
        for year, numbers, rates in years[LAST - END :]:
            yield _line(f"ForeCatch_{year}", self.catches(numbers, rates, self.dying).sum(), 0)

    def _series(self, years: list[tuple[int, np.ndarray, np.ndarray]]) -> Iterable[str]:
        method, rate = ("Pope's_approx", "Hrate") if self.pope else ("Continuous_F", "F")
        yield f"TIME_SERIES report:16  {method}"
        by_fleet = (f"dead(B):_{fleet} retain(B):_{fleet} obs_cat:_{fleet} {rate}:_{fleet}" for fleet in (1, 2))
        yield _line("Area Yr Era Seas Bio_all SpawnBio", *by_fleet)
        for year, numbers, rates in years:
            dead, kept = (self.catches(numbers, rates, share) for share in (self.dying, self.kept))
            fleets = [_line(dead[at], kept[at], kept[at] if year <= LAST else "_", rates[at]) for at in (0, 1)]
            yield _line(1, year, _era(year), 1, (numbers * self.weight).sum(), self.spawning(numbers, rates), *fleets)

    def _selectivity(self) -> Iterable[str]:
        yield from ("AGE_SELEX report:32", "Asel2_is_Asel*(selL*size_at_age(ALK))")
        yield _line("Factor Fleet Yr Seas Sex Morph Label", AGES)
        for year in (FIRST - 3, LAST + 1):
            yield _line("Fecund NA", year, f"1 1 1 {year}_Fecund", self.fecundity)
        weighed = self.selected * self.caught_weight
        benchmark = {"Asel2": self.selected, "bodywt": self.caught_weight}
        if self.version != "3.24":
            benchmark["F"] = 0.2 * BENCHMARK_SHARES[:, None, None] * self.selected
        forecast = {"sel*wt": weighed, "sel*ret*wt": weighed * self.kept, "dead*wt": weighed * self.dying}
        forecast |= {"sel_nums": self.selected, "dead_nums": self.selected * self.dying}
        for year, factors in ((FIRST - 3, benchmark), (LAST + 1, forecast)):
            for factor, values in factors.items():
                for fleet, sex in np.ndindex(values.shape[:2]):
                    label = f"{year}_{fleet + 1}_{factor}"
                    yield _line(factor, fleet + 1, year, 1, sex + 1, sex + 1, label, values[fleet, sex])

    def _numbers(self, years: list[tuple[int, np.ndarray, np.ndarray]]) -> Iterable[str]:
        yield from ("NUMBERS_AT_AGE report:35", _line("Area Sex Morph Yr Seas Beg/Mid Era", AGES))
        for sex in range(self.sexes):
            for year, numbers, _ in years:
                yield _line(1, sex + 1, sex + 1, year, "1 B", _era(year), numbers[sex])

    def _biology(self) -> Iterable[str]:
        yield from ("Biology_at_age_in_endyr report:47", "Seas Morph Sex int_Age M Wt_Beg")
        for sex, age in np.ndindex(self.natural.shape):
            yield _line(1, sex + 1, sex + 1, age, self.natural[sex, age], self.weight[sex, age])


def _era(year: int) -> str:
    return {FIRST - 2: "VIRG", FIRST - 1: "INIT"}.get(year, "TIME" if year <= LAST else "FORE")


if __name__ == "__main__":
    PATH.write_text(Sample().text(), encoding="utf-8", newline="\n")
