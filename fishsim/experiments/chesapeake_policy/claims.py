"""The paper's outcomes are relative, so its signs and ranks are the test."""

from functools import partial

import pandas as pd

from fishsim.experiments.chesapeake_policy.outputs import COMPONENTS, REVENUE, YIELD
from fishsim.plugin import Claim, Gap, Run, between, exactly

POSITIVE, NEGATIVE, UNCLEAR = "positive", "negative", "unclear"

_MANY_POLICIES = {"random_policies": 20_000, "replicates": 3}
"""Five times the paper's number, so that a small effect shows its sign and not that of its sampling error."""
_SENSITIVITY = {"random_policies": 1000, "replicates": 3}, {"nominal_f": [2.0, 3.5]}
_POSITIVE_IN_TABLE_4 = {
    YIELD: {"male_start", "male_season_length", "female_closure_days"},
    REVENUE: {"male_start", "male_season_length"},
}

_FEWER_SMALL_MALES = Gap(
    POSITIVE,
    "Five more mm halve the catch of #2 males, and Table 3's cross-price terms then lift the dearer categories by more "
    "than was lost. With own-price terms alone the sign is the paper's. The gain also goes if #1 males start at 152 "
    "mm, not the assumed 140. The paper gives no grades, base prices or catches.",
)
_GAPS = {
    ("female_start", YIELD): Gap(
        UNCLEAR,
        "A later season of the same length trades spring days for autumn days, and the two nearly cancel. The balance "
        "turns on the assumed growth: with larger crabs on the first day it is negative, as in the paper.",
    ),
    ("male_start", REVENUE): Gap(
        UNCLEAR,
        "A later season earns more, until it gives up its last days of March, whose small catch the price formula "
        "sells dear. The quadratic smooths that step, and the two cancel. At fixed prices the sign is the paper's. It "
        "does not say how it priced March, which its data lack.",
    ),
    ("female_closure_days", REVENUE): Gap(
        POSITIVE,
        "Here a closed day adds about as much yield as a day off the end of the female season; in the paper it adds an "
        "eighth as much. That gain just outweighs the lost sales. The paper may count only open days in a season's "
        "length: a closed day that is made up at the end hardly changes yield here, and lowers revenue.",
    ),
    ("hard_minimum", REVENUE): _FEWER_SMALL_MALES,
    ("hard_minimum_rise", REVENUE): _FEWER_SMALL_MALES,
    ("mature_female_minimum", REVENUE): Gap(
        POSITIVE,
        "The female catch falls far below the demand model's data, and the cross-price terms lift every other price. "
        "With own-price terms alone, or a clip of 2, the sign is the paper's. It does not say how it bounded prices.",
    ),
}


def _sign(component: str, outcome: str, run: Run) -> str:
    """An effect within two standard errors of zero has none."""
    effects = run(_MANY_POLICIES).summary["marginal_effects"].set_index(["component", "outcome"])
    effect, error = effects.loc[(component, outcome), ["effect", "se"]]
    return POSITIVE if effect > 2 * error else NEGATIVE if effect < -2 * error else UNCLEAR


def _named(run: Run) -> pd.DataFrame:
    return run(_MANY_POLICIES).summary["regulations"].set_index("scenario")


def _worse_rank(name: str, run: Run) -> int:
    return int(_named(run).loc[name, ["yield_rank", "revenue_rank"]].max())


def _changes_sign(component: str, run: Run) -> bool:
    changes = run(*_SENSITIVITY).summary["sign_changes"]
    return bool(((changes["component"] == component) & (changes["outcome"] == YIELD)).any())


CLAIMS = (
    *(
        Claim(
            f"{component.title}: effect on {outcome.removeprefix('sustainable_')}",
            "Table 4",
            exactly(POSITIVE if component.name in positive else NEGATIVE),
            partial(_sign, component.name, outcome),
            gap=_GAPS.get((component.name, outcome)),
        )
        for outcome, positive in _POSITIVE_IN_TABLE_4.items()
        for component in COMPONENTS
    ),
    Claim("Lowest yield", "Figure 2", exactly("152_MinFemCW"), lambda run: _named(run)[YIELD].idxmin()),
    Claim(
        "Lowest revenue",
        "Figure 2",
        exactly("No_Peeler"),
        lambda run: _named(run)[REVENUE].idxmin(),
        gap=Gap(
            "10/1-12/15_ALL",
            "No_Peeler is second lowest. Under the cross-price terms a month's revenue hardly moves with its catch, so "
            "closing whole months costs more than losing a category. With own-price terms alone No_Peeler is lowest.",
        ),
    ),
    *(
        Claim(f"{name} is high in both: its worse rank of 15", "Figure 2", between(1, 6), partial(_worse_rank, name))
        for name in ("2008MDRegs", "2009MDRegs", "10/1-12/15_FEM")
    ),
    Claim(
        "Female season length: effect on yield changes sign from F 2.0 to 3.5",
        "Sensitivity Analysis",
        exactly(True),
        partial(_changes_sign, "female_season_length"),
    ),
    Claim(
        "Peeler minimum: effect on yield changes sign from F 2.0 to 3.5",
        "Sensitivity Analysis",
        exactly(True),
        partial(_changes_sign, "peeler_minimum"),
        gap=Gap(
            False,
            "It weakens as F rises, and turns only near 4.5. Where it turns depends on the assumed growth: with a "
            "median width of 35 mm on the first day, it reaches zero at 3.5.",
        ),
    ),
)
