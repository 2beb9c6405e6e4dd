"""The paper's outcomes are relative, so its signs and ranks are the test. All rest on inputs that we chose."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from fishsim.experiments.chesapeake_policy.outputs import COMPONENTS, LABELS, REVENUE, YIELD
from fishsim.experiments.chesapeake_policy.regression import NO_LIMIT
from fishsim.plugin import Claim, Gap, Run, above, between, exactly

POSITIVE, NEGATIVE, UNCLEAR = "positive", "negative", "unclear"

_MANY_POLICIES = {"random_policies": 8000, "replicates": 3, "individuals": 1000}
"""Twice the paper's number, so that a small effect shows its sign and not that of its sampling error."""
_SENSITIVITY = {"random_policies": 1000, "replicates": 3, "individuals": 1000}, {"nominal_f": [2.0, 3.5]}
_POSITIVE_IN_TABLE_4 = {
    YIELD: {"male_start", "male_season_length", "female_closure_days"},
    REVENUE: {"male_start", "male_season_length"},
}
_OUTCOMES = {YIELD: "yield", REVENUE: "revenue"}

# Wrong models and inputs, each in a small run.
_SMALL = {"random_policies": 1000, "replicates": 1, "individuals": 500}
_PRODUCTIVE = _SMALL | {"stock.alpha": 266.73}
"""Table 2's α with its point slipped: recruits are so easily had that sparing females gains nothing."""
_BORN_LARGE = _SMALL | {"growth.initial_width": 60}
_SHIFTED = _SMALL | {"stock.alpha": 45}
"""A more productive stock, so that the F at which effects on revenue turn moves into the swept range."""
_PAPERS_PRICES = _SMALL | {"market.price_model": "full"}
_NO_FISHING = {"random_policies": 100, "replicates": 1, "individuals": 2, "nominal_f": 0}
"""No rule then has any effect. It serves where none of the others reverses the sign."""
_SPARES_FEMALES = {"female_start", "female_season_length", "female_closure_days", "mature_female_maximum"}

_GAPS = {
    ("female_start", YIELD): Gap(
        UNCLEAR,
        "A later season of the same length trades spring days for autumn days, and the two nearly cancel. The balance "
        "turns on the assumed growth: with larger crabs on the first day it is negative, as in the paper.",
    ),
    ("female_closure_days", YIELD): Gap(
        UNCLEAR,
        "A closed day that is made up at the end of the season hardly changes yield. The paper's effect is small too, "
        "and under two of its standard errors. A closed day that is not made up adds yield, but adds revenue as well.",
    ),
}


def _effects(run: Run) -> pd.DataFrame:
    """With a season's length in open days, as the small effect of a closure in Table 4 implies."""
    summary = run(_MANY_POLICIES).summary
    of_seasons = summary["season_effects"].query("length_as == 'open_days'")
    of_limits = summary["marginal_effects"].query("per == 'mm'")
    return pd.concat([of_seasons, of_limits]).set_index(["outcome", "component"])


def _clear_sign(estimate: pd.Series) -> str:
    """An effect within two standard errors of zero has none."""
    if not abs(estimate["effect"]) > 2 * estimate["se"]:
        return UNCLEAR
    return POSITIVE if estimate["effect"] > 0 else NEGATIVE


def _sign(component: str, outcome: str, run: Run) -> str:
    return _clear_sign(_effects(run).loc[outcome, component])


def _worse_rank_of_female_limits(outcome: str, run: Run) -> int:
    ranks = _effects(run).xs(outcome)["effect"].abs().rank(ascending=False)
    return int(ranks[list(NO_LIMIT)].max())


def _named(run: Run) -> pd.DataFrame:
    return run(_MANY_POLICIES).summary["regulations"].set_index("scenario")


def _worse_rank(name: str, run: Run) -> int:
    return int(_named(run).loc[name, ["yield_rank", "revenue_rank"]].max())


def _beats(name: str, other: str, outcome: str, run: Run) -> bool:
    return bool(_named(run).loc[name, outcome] > _named(run).loc[other, outcome])


def _policies(run: Run) -> pd.DataFrame:
    policies = run(_MANY_POLICIES).summary["policies"]
    return policies.assign(has_minimum=policies["mature_female_minimum"] > 0)


def _lowest_yields_have_a_minimum(run: Run) -> bool:
    policies = _policies(run)
    return bool(policies.nsmallest(len(policies) // 20, YIELD)["has_minimum"].all())


def _weaker_correlation(run: Run) -> float:
    return min(group[YIELD].corr(group[REVENUE]) for _, group in _policies(run).groupby("has_minimum"))


def _changes_sign(component: str, run: Run) -> bool:
    effects = run(*_SENSITIVITY).summary["marginal_effects"]
    at_both_ends = effects.loc[(effects["component"] == component) & (effects["outcome"] == YIELD), "effect"]
    return bool(at_both_ends.prod() < 0)


def _revenue_keeps_its_signs(run: Run) -> bool:
    return not (run(*_SENSITIVITY).summary["sign_changes"]["outcome"] == REVENUE).any()


def _change_with_f(run: Run) -> pd.DataFrame:
    """How much larger each effect is at the higher F, whatever its sign, and the error of that."""
    effects = run(*_SENSITIVITY).summary["marginal_effects"].set_index(["outcome", "component"])
    low, high = (cell for _, cell in effects.groupby("nominal_f"))
    return pd.DataFrame({"effect": high["effect"].abs() - low["effect"].abs(), "se": np.hypot(low["se"], high["se"])})


def _sign_of_change(component: str, outcome: str, run: Run) -> str:
    return _clear_sign(_change_with_f(run).loc[outcome, component])


def _table_4() -> Iterator[Claim]:
    for outcome, what in _OUTCOMES.items():
        for component in COMPONENTS:
            yield Claim(
                f"{component.title}: effect on {what}",
                "Table 4",
                exactly(POSITIVE if component.name in _POSITIVE_IN_TABLE_4[outcome] else NEGATIVE),
                partial(_sign, component.name, outcome),
                gap=_GAPS.get((component.name, outcome)),
                finding="A long male season, a short female one, low minimum sizes and a low female maximum pay",
                refuted_by=_PRODUCTIVE if component.name in _SPARES_FEMALES else _NO_FISHING,
            )
    for outcome, recorded in ((YIELD, 5), (REVENUE, 4)):
        yield Claim(
            f"The two mature-female limits have the largest effects on {_OUTCOMES[outcome]}: their worse rank of 12",
            "Mature Female Crab Size Limits",
            between(1, 2),
            partial(_worse_rank_of_female_limits, outcome),
            gap=Gap(
                recorded,
                "The minimum's effect is the largest, but not the maximum's. The paper takes their slopes at the codes "
                "for no limit, 0 and 250 mm, far outside the limits that it drew. We take them at the mean limit.",
            ),
            finding="Size limits for mature females are the strongest tool",
            refuted_by=_BORN_LARGE,
        )


def _figure_2() -> Iterator[Claim]:
    claim = partial(Claim, source="Figure 2", finding="A female minimum size and a ban on peelers do worst")
    yield claim(
        "Lowest yield",
        published=exactly("152_MinFemCW"),
        compute=lambda run: _named(run)[YIELD].idxmin(),
        refuted_by=_BORN_LARGE,
    )
    yield claim(
        "Lowest revenue",
        published=exactly("No_Peeler"),
        compute=lambda run: _named(run)[REVENUE].idxmin(),
        refuted_by=_PAPERS_PRICES,
    )
    yield claim(
        "The twentieth of random policies with the lowest yield all have a female minimum",
        published=exactly(True),
        compute=_lowest_yields_have_a_minimum,
        refuted_by=_BORN_LARGE,
    )
    for name in ("2008MDRegs", "2009MDRegs", "10/1-12/15_FEM"):
        yield Claim(
            f"{name} is high in both: its worse rank of 15",
            "Figure 2",
            between(1, 6),
            partial(_worse_rank, name),
            finding="Three regulations that shorten the female season do well in both outcomes",
            refuted_by=_PRODUCTIVE,
        )
    yield Claim(
        "Yield and revenue are strongly correlated, both with a female minimum and without",
        "Policy Simulation Results",
        above(0.8),  # the paper says "strong"
        _weaker_correlation,
        refuted_by=_PAPERS_PRICES,
    )


def _conclusions() -> Iterator[Claim]:
    yield Claim(
        "A shorter female season with closures earns more: 2009MDRegs against 2007MDRegs",
        "Conclusions",
        exactly(True),
        partial(_beats, "2009MDRegs", "2007MDRegs", REVENUE),
        finding="Three regulations that shorten the female season do well in both outcomes",
        refuted_by=_PRODUCTIVE,
    )
    for outcome, wrong in ((YIELD, _NO_FISHING), (REVENUE, _PAPERS_PRICES)):
        yield Claim(
            f"152_MaxFemCW beats 152_MinFemCW in {_OUTCOMES[outcome]}",
            "Conclusions",
            exactly(True),
            partial(_beats, "152_MaxFemCW", "152_MinFemCW", outcome),
            finding="For mature females, a maximum size is better than a minimum",
            refuted_by=wrong,
        )


def _sensitivity() -> Iterator[Claim]:
    claim = partial(Claim, source="Sensitivity Analysis", finding="From F 2.0 to 3.5, most effects grow")
    yield claim(
        "Effects that grow with F, of 24",
        published=above(12),
        compute=lambda run: int((_change_with_f(run)["effect"] > 0).sum()),
        refuted_by=_BORN_LARGE,
    )
    exceptions = (REVENUE, "hard_minimum", _PAPERS_PRICES), (YIELD, "peeler_minimum_rise", _PRODUCTIVE)
    for outcome, component, wrong in exceptions:
        yield claim(
            f"{LABELS[component]}: change with F in the size of its effect on {_OUTCOMES[outcome]}",
            published=exactly(NEGATIVE),
            compute=partial(_sign_of_change, component, outcome),
            gap=Gap(UNCLEAR, "It does not grow as most do, but with 1,000 policies no fall can be told from chance."),
            refuted_by=wrong,
        )
    claim = partial(claim, finding="From F 2.0 to 3.5, effects on yield change sign and those on revenue do not")
    yield claim(
        "Female season length: effect on yield changes sign from F 2.0 to 3.5",
        published=exactly(True),
        compute=partial(_changes_sign, "female_season_length"),
        refuted_by=_PRODUCTIVE,
    )
    yield claim(
        "Peeler minimum: effect on yield changes sign from F 2.0 to 3.5",
        published=exactly(True),
        compute=partial(_changes_sign, "peeler_minimum"),
        gap=Gap(
            False,
            "It weakens as F rises, and turns only near 4.5. Where it turns depends on the assumed growth: with a "
            "median width of 35 mm on the first day, it reaches zero at 3.5.",
        ),
        refuted_by=_BORN_LARGE,
    )
    yield claim(
        "No effect on revenue changes sign from F 2.0 to 3.5",
        published=exactly(True),
        compute=_revenue_keeps_its_signs,
        refuted_by=_SHIFTED,
    )


CLAIMS = (*_table_4(), *_figure_2(), *_conclusions(), *_sensitivity())
