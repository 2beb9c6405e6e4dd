"""A fit in words: whether it converged, what it found, and what the data leave open."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from fishsim.experiments.gag_reserve.config import GagConfig
from fishsim.experiments.gag_reserve.model import Posterior
from fishsim.experiments.gag_reserve.series import Series
from fishsim.fisheries.bayes.diagnostics import Convergence, estimate
from fishsim.plugin import Frames, compact, count, listing, number

WIDEST_RATIO = 4
"""The data do not pin down a parameter whose 90% interval spans more than this factor..."""
WIDEST_SHARE = 0.45
"""...or more than this share of its prior, which is half of the prior's own 90% interval."""
EDGE, EDGE_DRAWS = 0.05, 0.01
"""A posterior presses on a bound when, within this part of its 90% interval of the bound, lies this share of it."""
LEAST_NOISE = 1e-5
"""σ over the mean harvest, below which the sums of squares lose too many digits."""

_WORDS = {
    "r": "growth (r)",
    "q": "catchability (q)",
    "alpha": "the return to effort (alpha)",
    "gamma1": "the reserve's effect on growth",
    "gamma2": "the reserve's effect on catchability",
    "carrying_capacity": "carrying capacity",
    "msy": "maximum sustainable yield",
}


class Reading:
    def __init__(self, config: GagConfig, series: Series, draws: Mapping[str, np.ndarray], tables: Frames) -> None:
        self.config, self.draws, self.tables = config, draws, tables
        scale = Posterior.of(series.steps, config.bounds, config.sigma).linear_scale(draws["alpha"])
        # In the data's units, q and k also carry the doubt in α, by an amount that depends on those units.
        self.scaled = {**draws, "q": draws["q"] * scale[:, 1], "k": draws["k"] * scale[:, 2]}
        self.posterior = tables["posterior"].set_index("parameter")
        self.convergence = Convergence.of(self.posterior)
        self.converged = self.convergence.reached

    def options(self) -> str:
        question = ", with and without the reserve" if self.config.has_reserve else ""
        periods = count(len(self.tables["stock"]), "period")
        return f"The paper's model was fitted to {periods} of harvest and effort{question}."

    def finding(self) -> str:
        if self.config.has_reserve:
            estimates = (
                f"the reserve multiplies growth by {self._estimate('gamma1', '90% interval ')} and catchability by "
                f"{self._estimate('gamma2')}."
            )
        else:
            estimates = (
                f"growth r is {self._estimate('r', '90% interval ')} a period, and maximum sustainable yield "
                f"{self._estimate('msy')}, in the units of harvest."
            )
        plainly = estimates[0].upper() + estimates[1:]
        if not self.converged:
            return f"{self.convergence.alarm} {self._remedy()} {plainly}"
        if objection := self._objection():
            no_verdict = "there is no verdict on the reserve" if self.config.has_reserve else "do not use this fit"
            return f"{objection} So {no_verdict}: run surplus_production. Taking the index as exact, {estimates}"
        return f"{plainly} {self._evidence()}" if self.config.has_reserve else plainly

    def certainty(self) -> str:
        loose = [words for name, words in _WORDS.items() if self._loose(name)]
        if not self.converged:
            return ""
        if not loose:
            return "The intervals hold only if catch per effort follows the stock exactly."
        return f"These data cannot pin down {' or '.join(listing(loose).rsplit(' and ', 1))}."

    def limit(self) -> str:
        if self.config.data is None:
            return "The data come from the model itself, so this shows only that the sampler works."
        if not self.config.noise_check:
            return "It takes catch per effort as exact, and was not checked for noise."
        if not self.converged or self._objection():
            return ""
        cause = ", but whatever else changed with the reserve is put down to it" if self.config.has_reserve else ""
        return f"A fit that allows for noise agrees{cause}."

    def _objection(self) -> str:
        """Why the paper's model cannot be trusted on these data, if it cannot."""
        if not self.config.checks_noise:
            return ""
        if "noise_check" not in self.tables:
            return "UNCHECKED: the fit that allows for noise failed, and noise in catch per effort misleads this model."
        check = self.tables["noise_check"].set_index("parameter")
        differing = check[~check["agrees"]]
        if "season" in differing.index:
            swing = math.expm1(check.loc["season", "median"])
            return f"SEASONAL DATA: catch per effort swings by {swing:.0%} in a seasonal cycle, which this model lacks."
        if differing.empty:
            return ""
        name = differing.index[0]
        return (
            f"NOISY DATA: a fit that allows for noise disagrees, and puts {_WORDS[name]} at "
            f"{estimate(check.loc[name], digits=2)}, not {compact(check.loc[name, 'exact_index'], 2)}."
        )

    def warnings(self) -> Iterator[str]:
        if not self.converged:
            yield f"The chains have not converged. {self._remedy()}"
        if untestable := [name for name in self._untestable() if name not in self.config.fixed]:
            yield (
                f"A prior that excludes 1 cannot test for no effect of the reserve. To test for it, let "
                f"{listing(f'priors.{name}' for name in untestable)} span 1, such as [0.1, 5]."
            )
        pressed = list(self._pressed())
        if limits := [f"{name} at {number(bound, 8)}" for name, bound in pressed if bound]:
            yield (
                f"The posterior presses on a prior bound ({listing(limits)}), so the estimates depend on that bound. "
                "Widen it under priors, unless you know it to be right."
            )
        if zeros := [name for name, bound in pressed if not bound]:
            unbounded = " Carrying capacity and yield then have no useful upper limit." if {"q", "k"} & {*zeros} else ""
            yield (
                f"The posterior presses on the lower bound of {listing(zeros)}: the data cannot tell "
                f"{'them' if zeros[1:] else 'it'} from 0.{unbounded} Narrow the priors if you have other evidence."
            )
        stock, fit = (self.tables[name].set_index("period") for name in ("stock", "fit"))
        if (fit["harvest"] > stock["median"].reindex(fit.index)).any():
            yield (
                "In some periods the harvest is more than the implied stock, so do not read that stock, or carrying "
                "capacity, as a real biomass."
            )
        if np.median(self.draws["sigma"]) < LEAST_NOISE * fit["harvest"].mean():
            yield (
                "The error, sigma, is almost nothing beside the harvest, so the intervals reflect rounding. Check that "
                "harvest was not computed from effort."
            )

    def _remedy(self) -> str:
        if self.config.sampler == "gibbs":
            return "Try sampler: collapsed, or ten times the draws and burn_in."
        return "Try ten times the draws and burn_in, and then priors that suit the data better."

    def _estimate(self, name: str, interval: str = "") -> str:
        if name in self.config.fixed:
            return f"{number(self.config.bounds[name][0])} (fixed)"
        return estimate(self.posterior.loc[name], interval)

    def _untestable(self) -> list[str]:
        gammas = ((name, bounds) for name, bounds in self.config.bounds.items() if name.startswith("gamma"))
        return [name for name, (low, high) in gammas if not low < 1 < high]

    def _evidence(self) -> str:
        """The priors need not be even about 1, so the verdict comes from the interval and not from a probability."""
        untestable = self._untestable()
        if len(untestable) == 2:
            return "The priors do not span 1, so this sizes the effects but does not test whether there are any."
        clauses = []
        for name, subject in (("gamma1", "growth"), ("gamma2", "catchability")):
            low, high = self.posterior.loc[name, ["q05", "q95"]]
            if name in untestable:
                clauses.append(f"the prior leaves no test of a change in {subject}")
            elif low <= 1 <= high:
                clauses.append(f"there is no clear change in {subject}")
            else:
                clauses.append(f"{subject} {'rose' if low > 1 else 'fell'} with the reserve")
        return f"So {clauses[0]}, and {clauses[1]}."

    def _loose(self, name: str) -> bool:
        if name not in self.posterior.index or name in self.config.fixed:
            return False
        low, high = self.posterior.loc[name, ["q05", "q95"]]
        floor, ceiling = self.config.bounds.get(name, (0, math.inf))
        fills_prior = high - low > WIDEST_SHARE * (ceiling - floor)
        if name == "q":
            low, high = np.quantile(self.scaled[name], [0.05, 0.95])
        return bool(fills_prior or high > WIDEST_RATIO * low)

    def _pressed(self) -> Iterator[tuple[str, float]]:
        for name, bounds in self.config.bounds.items():
            for bound in () if name in self.config.fixed else bounds:
                draws = (self.draws if bound else self.scaled)[name]
                margin = EDGE * np.ptp(np.quantile(draws, [0.05, 0.95]))
                if np.mean(abs(draws - bound) <= margin) > EDGE_DRAWS:
                    yield name, bound
