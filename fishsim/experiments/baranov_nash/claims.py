"""Chapter 3's values. Its Nash and sole-owner cells carry its solver's noise, so they get one day."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import pandas as pd

from fishsim.experiments.baranov_nash.keys import RULES
from fishsim.plugin import Claim, Gap, Run, above, exactly, printed, within

CASES: dict[str, dict[str, Any]] = {
    "identical": {},
    "catchability": {"fleets.high.catchability.fish": 0.0003},
    "cost": {"fleets.high.cost": [200, 400, 600]},
    "equal cost differences": {"fleets.high.cost": [200, 250, 300]},
}
_METHODS = (*RULES, "sole_owner", "nash")
_MORTALITY = "species.fish.natural_mortality"
_CHOSEN = "Natural mortality is read as 0.004 a week, not Table 3.1's 0.04, because that gives these six cells."
_LONG_RUN = {
    "methods": ["gravity"],
    "weeks": 520,
    "species.fish.biomass": [600_000] * 3,
    "fleets.low.catchability.fish": 0.000025,
    "fleets.high.catchability.fish": 0.000025,
}
_LONG_RUN_CHOSEN = "Ten times Table 3.1's biomass and a tenth of its catchability were chosen to give these shares."

# Wrong inputs, under which the claims must fail.
_RICH_FAR_AREA = {"species.fish.biomass": [20_000, 40_000, 150_000]}
_UNLIKE_FLEETS = {"fleets.high.catchability.fish": 0.0005, "fleets.high.cost": [200, 400, 600]}
_ALL_ALIKE = {"fleets.high.catchability.fish": 0.00025, "fleets.low.cost": [100] * 3, "fleets.high.cost": [100] * 3}

# Days in the season: the low fleet's near, middle and far areas, then the high fleet's.
_TABLES = {
    ("Table 3.2", "identical"): {
        "gravity": "1239.335 1213.315 1187.35 1239.335 1213.315 1187.35",
        "sequential": "1290 1210 1140 1290 1210 1140",
        "sole_owner": "1288.949 1212.373 1138.679 1288.906 1212.416 1138.679",
        "nash": "1289.178 1212.385 1138.437 1288.841 1212.397 1138.762",
    },
    ("Table 3.3", "catchability"): {
        "gravity": "1240.581 1213.315 1186.105 1234.414 1213.315 1192.272",
        "sequential": "2780 860 0 30 1500 2110",
        "sole_owner": "2785.378 853.7504 0.871328 29.69756 1503.876 2106.426",
        "nash": "2201.237 1179.765 258.9981 512.0598 1239.001 1888.939",
    },
    ("Table 3.4", "cost"): {
        "gravity": "1225.705 1213.192 1201.103 1346.724 1213.163 1080.113",
        "sequential": "40 1480 2120 2850 790 0",
        "sole_owner": "34.01179 1481.683 2124.305 2855.571 784.4293 0",
        "nash": "51.46322 1464.575 2123.962 2830.797 809.2031 0",
    },
}


def _season(changes: dict[str, Any], run: Run) -> pd.DataFrame:
    """Days by fleet and area, with a column for each method."""
    return run(changes).summary["effort"].pivot(index=["fleet", "area"], columns="method", values="effort")


def _weekly(changes: dict[str, Any], method: str, run: Run, fleets: tuple[str, ...] = ("low", "high")) -> pd.DataFrame:
    """These fleets' days by week, with a column for each area."""
    effort = run(changes).results["effort"]
    rows = effort[(effort["method"] == method) & effort["fleet"].isin(fleets)]
    return rows.pivot_table("effort", "week", "area", "sum")


def _days(changes: dict[str, Any], method: str, fleet: str, area: str, run: Run) -> float:
    return _season(changes, run)[method][fleet, area]


def _of_method(changes: dict[str, Any], method: str, column: str, run: Run) -> Any:
    return run(changes).summary["methods"].set_index("method")[column][method]


def _equalised(changes: dict[str, Any], method: str, run: Run) -> bool:
    return bool(_of_method(changes, method, "equalised", run))


def _gravity_share(week: int, area: str, run: Run) -> float:
    days = _weekly(_LONG_RUN, "gravity", run).loc[week]
    return 100 * days[area] / days.sum()


def _far_stock_over_near(week: int, run: Run) -> float:
    biomass = run(_LONG_RUN).results["biomass"].set_index(["week", "area"])["biomass"]
    return 100 * (biomass[week, "far"] / biomass[week, "near"] - 1)


def _last_return_in_far_alone(run: Run) -> float:
    changes = {"methods": ["gravity"], "closures": [{"areas": ["near", "middle"]}]}
    return run(changes).summary["areas"].set_index(["week", "area"])["net_revenue_per_day"].fillna(0)[52, "far"]


def _drifts_inshore(run: Run) -> bool:
    """From end to end. Week by week, Nash effort swings between the areas until week 7."""
    days = _weekly({}, "nash", run)
    change = days.loc[52] - days.loc[3]
    return bool(change["near"] > 0 > change["far"])


def _gravity_comes_closer(changes: dict[str, Any], run: Run) -> bool:
    before = _of_method({}, "gravity", "difference_from_nash", run)
    after = _of_method(changes | {"methods": ["gravity", "nash"]}, "gravity", "difference_from_nash", run)
    return bool(after < before - 1e-6)


def _gravity_moves_inshore(changes: dict[str, Any], run: Run) -> bool:
    before, after = (_weekly(one, "gravity", run).sum() for one in ({}, changes))
    return bool(after["near"] / after.sum() > before["near"] / before.sum() + 1e-6)


def _fleets_fish_alike(method: str, run: Run) -> bool:
    days = _season(CASES["equal cost differences"], run)[method]
    return bool((days["low"] - days["high"]).abs().max() < 1)


def _sequential_is_nearer_the_owner(run: Run) -> bool:
    days = _season(CASES["catchability"], run)
    apart = days.sub(days["sequential"], axis=0).abs().sum()
    return bool(apart["sole_owner"] < apart["nash"] - 1)


def _owner_costs_a_fleet(changes: dict[str, Any], run: Run) -> bool:
    """In some week, by more than a cent."""
    earned = run(changes).results["effort"].groupby(["method", "week", "fleet"])["net_revenue"].sum()
    return bool((earned["sole_owner"] < earned["nash"] - 0.01).any())


def _cells() -> Iterator[Claim]:
    places = list(product(("low", "high"), ("near", "middle", "far")))
    for (table, case), methods in _TABLES.items():
        for method, row in methods.items():
            for (fleet, area), days in zip(places, row.split(), strict=True):
                yield Claim(
                    f"Days: {case}, {method}, {fleet}, {area}",
                    table,
                    printed(days) if method in RULES else within(float(days), 1),
                    partial(_days, CASES[case], method, fleet, area),
                    calibrated=_CHOSEN if (case, method) == ("identical", "gravity") else "",
                    evidence="paper",
                    finding=f"{table}: the season's effort by method, fleet and area",
                    refuted_by=_RICH_FAR_AREA,
                )


def _ideal_free_distributions() -> Iterator[Claim]:
    for (case, changes), method in product(CASES.items(), _METHODS):
        found = method != "gravity" and case in ("identical", "equal cost differences")
        yield Claim(
            f"Returns equalise: {case}, {method}",
            "section 3.4.3",
            exactly(found),
            partial(_equalised, changes, method),
            evidence="paper",
            finding="Returns equalise only for like fleets, and never under gravity",
            refuted_by=_UNLIKE_FLEETS if found else _ALL_ALIKE,
        )


def _long_run() -> Iterator[Claim]:
    claim = partial(
        Claim,
        source="section 3.4.1",
        finding="Gravity drifts inshore over ten seasons",
        refuted_by={"species.fish.biomass": [300_000, 400_000, 600_000]},
    )
    for area, shares in {"near": ("33.92", "34.07", "54.5"), "far": ("32.75", "32.6", "12.36")}.items():
        for week, share in zip((1, 52, 520), shares, strict=True):
            yield claim(
                f"Gravity's share of effort in {area}, week {week} (%)",
                published=printed(share),
                compute=partial(_gravity_share, week, area),
                calibrated=_LONG_RUN_CHOSEN if week > 1 else "",  # Table 3.1's own values give the first week's
            )
    for week, excess in {1: "0.004", 520: "15.94"}.items():
        yield claim(
            f"Far stock over near, week {week} (%)",
            published=printed(excess),
            compute=partial(_far_stock_over_near, week),
        )


def _directions() -> Iterator[Claim]:
    """The paper gives the direction of each effect, and we chose the size of the change."""
    holds = partial(Claim, published=exactly(True), refuted_by=_ALL_ALIKE)
    doubled: dict[str, dict[str, Any]] = {
        "biomass": {"species.fish.biomass": [120_000] * 3},
        "price": {"species.fish.price": 400},
        "catchability": {"fleets.low.catchability.fish": 0.0005, "fleets.high.catchability.fish": 0.0005},
    }
    for name, changes in doubled.items():
        yield holds(
            f"Gravity comes closer to Nash at twice the {name}",
            "section 3.4.1",
            compute=partial(_gravity_comes_closer, changes),
            finding="Gravity is nearer the other methods in a richer fishery",
            refuted_by=_ALL_ALIKE | {"fleets.low.catchability.fish": 0.00025},
        )
    inshore: dict[str, dict[str, Any]] = {
        "$100 more cost everywhere": {"fleets.low.cost": [200, 250, 300], "fleets.high.cost": [200, 250, 300]},
        "twice the effort limit": {"fleets.low.effort_limit": 140, "fleets.high.effort_limit": 140},
    }
    for name, changes in inshore.items():
        yield holds(
            f"Gravity moves inshore with {name}",
            "sections 3.4 and 3.4.1",
            compute=partial(_gravity_moves_inshore, changes | {"methods": ["gravity"]}),
            finding="Higher costs or more effort draw gravity inshore",
        )
    for method in _METHODS:
        gravity = Gap(False, "Gravity responds to the level of costs, as sections 3.4.1 and 3.4.2 themselves say.")
        yield holds(
            f"With equal cost differences both fleets fish alike: {method}",
            "section 3.5",
            compute=partial(_fleets_fish_alike, method),
            gap=gravity if method == "gravity" else None,
            finding="Equal cost differences move no effort",
            refuted_by=_ALL_ALIKE if method == "gravity" else _UNLIKE_FLEETS,
        )


_paper = partial(Claim, evidence="paper")
_SPREADING = "Effort starts near port, spreads, and drifts back"

CLAIMS = (
    *_cells(),
    _paper(
        "Days at the printed mortality of 0.04: gravity, low, near",
        "Tables 3.1 and 3.2",
        printed("1239.335"),
        partial(_days, {"methods": ["gravity"], _MORTALITY: 0.04}, "gravity", "low", "near"),
        Gap(1361, "Table 3.1's natural mortality of 0.04 a week appears to be a misprint for 0.004."),
        refuted_by=_RICH_FAR_AREA,
    ),
    _paper(
        "One area still pays after a season of all the effort ($ a day, in far)",
        "section 3.3.3",
        above(0),
        _last_return_in_far_alone,
        refuted_by={_MORTALITY: 0.04},
    ),
    *_ideal_free_distributions(),
    _paper(
        "Nash fleets fish every area by week 3",
        "section 3.4.1",
        exactly(True),
        lambda run: bool(_weekly({}, "nash", run).loc[3].all()),
        finding=_SPREADING,
        refuted_by=_RICH_FAR_AREA,
    ),
    _paper(
        "From week 3 to week 52, effort rises in near and falls in far",
        "section 3.4.1",
        exactly(True),
        _drifts_inshore,
        finding=_SPREADING,
        refuted_by=_RICH_FAR_AREA,
    ),
    _paper(
        "Weeks that the low-cost fleet fishes in near, when its rival's costs rise faster",
        "section 3.4.2",
        exactly(1),
        lambda run: (_weekly(CASES["cost"], "nash", run, ("low",))["near"] > 0).sum(),
        refuted_by=_ALL_ALIKE,
    ),
    _paper(
        "With unlike catchability, the sequential rule is nearer the sole owner than Nash",
        "section 3.4.2",
        exactly(True),
        _sequential_is_nearer_the_owner,
        refuted_by=_ALL_ALIKE,
    ),
    *(
        _paper(
            f"The sole owner leaves a fleet worse off than Nash in some week: {case}",
            "section 3.5",
            exactly(True),
            partial(_owner_costs_a_fleet, CASES[case]),
            finding="The sole owner's plan costs some fleet",
            refuted_by=_ALL_ALIKE,
        )
        for case in ("identical", "catchability", "cost")
    ),
    *_long_run(),
    *_directions(),
)
