"""A fit in words: whether to believe it, what it found, and what the checks say against it."""

from collections.abc import Iterator

import pandas as pd

from fishsim.experiments.surplus_production.config import SurplusConfig
from fishsim.experiments.surplus_production.records import Records
from fishsim.experiments.surplus_production.simulate import refits
from fishsim.fisheries.bayes.diagnostics import Convergence, estimate
from fishsim.fisheries.idle_keys import changed_in_vain
from fishsim.fisheries.production.fit import Fit
from fishsim.plugin import Frames, compact, count, listing

MOST_SPREAD_KEPT = 0.6
"""The indices have taught little of a parameter that keeps more than this share of its spread."""
WIDEST_RATIO = 5
"""The data cannot tell r from K if the 90% interval of either spans more than this factor."""
LARGEST_RHO = 0.2
LARGEST_CHANGE = 0.2
"""Relative, in B/B_MSY, when an index is left out."""
HEAVY_START = 0.5
"""A first year's catch above this share of MSY suggests that the fishery began before the data."""
LARGEST_SHIFT = 0.15
"""Of the exact median from the filter's, as a share of the 90% interval: about half an SD."""
FEWEST_EXACT = 30

_REMEDY = "Try four times the draws, and then narrower priors."


class Reading:
    def __init__(self, config: SurplusConfig, records: Records, fit: Fit, tables: Frames) -> None:
        self.config, self.records, self.data, self.tables = config, records, fit.data, tables
        self.posterior = tables["posterior"].set_index("parameter")
        self.convergence = Convergence.of(self.posterior)
        self.spread_kept = tables["priors"].set_index("parameter")["spread_kept"].dropna()
        learnt = self.spread_kept.filter(["r", "carrying_capacity", "msy"])
        self.only_priors = bool(len(learnt) and (learnt > MOST_SPREAD_KEPT).all())
        self.period = "year" if self.data.periods_per_year == 1 else "period"

    def options(self) -> str:
        indices = "1 index" if len(self.data.names) == 1 else f"{len(self.data.names)} indices"
        tried = self.tables["catch_options"]["catch"]
        return (
            f"A surplus-production model was fitted to {count(len(self.data.catch), self.period)} of catch and "
            f"{indices}, and projected at catches from {compact(tried.min())} to {compact(tried.max())} a year."
        )

    def finding(self) -> str:
        stock = (
            f"Biomass is {self._median('b_over_bmsy')} times that which gives the maximum sustainable yield (MSY), "
            f"and the harvest rate {self._median('f_over_fmsy')} times."
        )
        if not self.convergence.reached:
            return f"{self.convergence.alarm} {stock}"
        if self.only_priors:
            return (
                "MOSTLY THE PRIORS: the indices add little to what was assumed about growth and the stock's size, so "
                f"do not take this for an assessment. {stock}"
            )
        return " ".join(filter(None, [stock, self._yield(), self._reserve()]))

    def certainty(self) -> str:
        if not self.convergence.reached:
            return _REMEDY
        kobe = self.tables["kobe"].set_index("quarter")["probability"]
        sentence = (
            f"The chance that the stock is overfished is {_percent(kobe['yellow'] + kobe['red'])}, and of overfishing "
            f"{_percent(kobe['orange'] + kobe['red'])}. With 90% intervals: {self._intervals()}."
        )
        if self._confounded() and not self.only_priors:
            sentence += " These data cannot tell growth (r) from carrying capacity (K), so both lean on their priors."
        return sentence

    def limit(self) -> str:
        """The gravest doubt that a check has raised, or else the one that no check can."""
        standing = "It assumes that each index is proportional to biomass, and that the catches are complete."
        return next(self._doubts(), standing)

    def warnings(self) -> Iterator[str]:
        if not self.convergence.reached:
            yield f"The chains have not converged. {_REMEDY}"
        yield from list(self._doubts())[1:]
        for name, check in (("retrospective", "retrospective"), ("leave_one_out", "leave-one-out")):
            if name in self.tables and not self.tables[name]["converged"].all():
                yield f"Some {check} refits did not converge, so that check is rough: see summary {name}."
        if skipped := sum(not possible for possible in refits(self.config, self.data).values()):
            yield f"The checks lack {count(skipped, 'refit')}, for which too few values of any index would be left."
        if self.config.data is not None and not (
            self.config.periods_per_year or self.records.calendar.periods_per_year
        ):
            yield (
                "The periods are taken for years. If they are not, set periods_per_year: the priors, the seasons and "
                "the projections depend on it."
            )
        yield from self.records.warnings
        yield from changed_in_vain(self.config, self.config.idle_keys())

    def _median(self, name: str) -> str:
        if name not in self.posterior.index:  # F is 0 in every draw
            return compact(self.tables["status"][name].iloc[-1], 2)
        return compact(self.posterior.loc[name, "median"], 2)

    def _intervals(self) -> str:
        def of(names: dict[str, str]) -> list[str]:
            fitted = (name for name in names if name in self.posterior.index)
            return [f"{names[name]} {estimate(self.posterior.loc[name])}" for name in fitted]

        status = of({"b_over_bmsy": "biomass", "f_over_fmsy": "harvest rate"})
        reserve = of({"gamma1": "the reserve's factor on growth", "gamma2": "the reserve's on catchability"})
        return ", ".join([*status, f"MSY {estimate(self._yearly_msy())}", *reserve])

    def _yearly_msy(self) -> pd.Series:
        """As things stand at the end of the data: with the reserve, if there is one then."""
        name = "msy_reserve" if self.data.reserve[-1] and "msy_reserve" in self.posterior.index else "msy"
        return self.posterior.loc[name, ["q05", "median", "q95"]] * self.data.periods_per_year

    def _yield(self) -> str:
        yearly = self._yearly_msy()
        options, target = self.tables["catch_options"], self.config.projection.green_chance
        safe = options["catch"][options["meets_target"]]
        ahead = count(options["years_ahead"].iloc[0], "year")
        aim = f"a {target:.0%} chance of neither an overfished stock nor overfishing in {ahead}"
        advice = f"{compact(safe.max())} is the largest catch tried with" if len(safe) else "no catch tried has"
        msy = "MSY" if yearly.name == "msy" else "MSY with the reserve"
        return f"{msy} is {compact(yearly['median'])} a year, and {advice} {aim}."

    def _reserve(self) -> str:
        if "effects" not in self.tables:
            return ""
        clauses = []
        for effect in self.tables["effects"].itertuples():
            name = effect.effect.split()[0]
            subject = "growth" if name == "gamma1" else "catchability"
            if effect.clear:
                change = self.posterior.loc[name, "median"] - 1
                clauses.append(f"{subject} {'rose' if change > 0 else 'fell'} by {abs(change):.0%}")
            elif 0.05 < effect.prior_probability < 0.95:
                clauses.append(f"there is no clear change in {subject}")
            else:
                clauses.append(f"the prior leaves no test of {subject}")
        return f"With the reserve {', and '.join(clauses)}."

    def _confounded(self) -> bool:
        both = self.posterior.loc[["r", "carrying_capacity"]]
        return bool((both["q95"] > WIDEST_RATIO * both["q05"]).any())

    def _doubts(self) -> Iterator[str]:
        """The gravest first."""
        status, tables = self.posterior["median"].get("b_over_bmsy", 1.0), self.tables
        if "leave_one_out" in tables:
            worst = tables["leave_one_out"].loc[tables["leave_one_out"]["change"].abs().idxmax()]
            if abs(worst["change"]) > LARGEST_CHANGE:
                yield (
                    f"The status rests on the choice of indices: without {worst['left_out']}, biomass is "
                    f"{compact(worst['b_over_bmsy'], 2)} times that of MSY, not {compact(status, 2)}."
                )
        first_year = self.data.catch[: max(1, round(self.data.periods_per_year))].mean()
        if self.config.priors.first_depletion == 1 and first_year > HEAVY_START * self.posterior.loc["msy", "median"]:
            yield (
                "The stock is taken to start unfished, but the first catches are already heavy; if it was fished "
                "before, add the earlier catches or give priors.first_depletion."
            )
        if "mohns_rho" in tables:
            rho = tables["mohns_rho"].set_index("quantity").loc["b_over_bmsy", "rho"]
            if abs(rho) > LARGEST_RHO:
                yield (
                    f"Fits to fewer years put the status {abs(rho):.0%} {'higher' if rho > 0 else 'lower'} than it now "
                    "seems to have been (Mohn's rho), so the latest may be off in the same way."
                )
        if len(failed := tables["residuals"].query("not passed")):
            yield (
                f"The model does not follow {listing(failed['series'], 4)} (the residuals fail a runs test), so the "
                "intervals are probably too narrow."
            )
        yield from self._approximation()

    def _approximation(self) -> Iterator[str]:
        check = self.tables["approximation"].join(self.posterior[["q05", "q95"]], on="parameter")
        width = check["q95"] - check["q05"]
        shifted = (check["exact_median"] - check["median"]).abs() > LARGEST_SHIFT * width + 1e-6 * check["median"]
        if self.convergence.reached and (shifted.any() or check["effective"].min() < FEWEST_EXACT):
            yield (
                "The filter's approximation is rough for these data, so the estimates may be off by a good part of "
                "their intervals: see summary approximation."
            )


def _percent(chance: float) -> str:
    """The draws cannot show that anything is certain."""
    return "under 1%" if chance < 0.01 else "over 99%" if chance > 0.99 else f"{chance:.0%}"
