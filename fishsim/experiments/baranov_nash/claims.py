"""Chapter 3's values. Its Nash and sole-owner cells carry its solver's noise, so they get one day."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

from fishsim.experiments.baranov_nash.config import RULES
from fishsim.plugin import Claim, Gap, Run, exactly, printed, within

CASES: dict[str, dict[str, Any]] = {
    "identical": {},
    "catchability": {"fleets.high.catchability.fish": 0.0003},
    "cost": {"fleets.high.cost": [200, 400, 600]},
    "equal cost differences": {"fleets.high.cost": [200, 250, 300]},
}
_MORTALITY = "species.fish.natural_mortality"
_CHOSEN = "Natural mortality is read as 0.004 a week, not Table 3.1's 0.04, because that gives these six cells."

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


def _days(changes: dict[str, Any], method: str, fleet: str, area: str, run: Run) -> float:
    return run(changes).summary["effort"].set_index(["method", "fleet", "area"])["effort"][method, fleet, area]


def _equalised(changes: dict[str, Any], method: str, run: Run) -> bool:
    return bool(run(changes).summary["methods"].set_index("method")["equalised"][method])


def _gravity_share(changes: dict[str, Any], week: int, area: str, run: Run) -> float:
    days = run(changes).summary["areas"].query(f"method == 'gravity' and week == {week}").set_index("area")["effort"]
    return 100 * days[area] / days.sum() if days.any() else 0.0


def _cells() -> Iterator[Claim]:
    for (table, case), methods in _TABLES.items():
        for method, row in methods.items():
            for (fleet, area), days in zip(
                product(("low", "high"), ("near", "middle", "far")), row.split(), strict=True
            ):
                yield Claim(
                    f"Days: {case}, {method}, {fleet}, {area}",
                    table,
                    printed(days) if method in RULES else within(float(days), 1),
                    partial(_days, CASES[case], method, fleet, area),
                    calibrated=_CHOSEN if (case, method) == ("identical", "gravity") else "",
                )


def _ideal_free_distributions() -> Iterator[Claim]:
    for (case, changes), method in product(CASES.items(), (*RULES, "sole_owner", "nash")):
        found = method != "gravity" and case in ("identical", "equal cost differences")
        claim = f"Returns equalise: {case}, {method}"
        yield Claim(claim, "section 3.4.3", exactly(found), partial(_equalised, changes, method))


def _gravity_shares() -> Iterator[Claim]:
    yearly = {"methods": ["gravity"], _MORTALITY: 0.04 / 52}
    chosen = "These shares need a natural mortality of 0.04 a year, which is neither Table 3.1's nor Table 3.2's."
    for area, first, last, tenth in (("near", "33.92", "34.07", "54.5"), ("far", "32.75", "32.6", "12.36")):
        claim, source = f"Gravity's share of effort in {area}, week", "section 3.4.1"
        yield Claim(f"{claim} 1 (%)", source, printed(first), partial(_gravity_share, {}, 1, area))
        yield Claim(f"{claim} 52 (%)", source, printed(last), partial(_gravity_share, yearly, 52, area), None, chosen)
        yield Claim(
            f"{claim} 520 (%)",
            source,
            printed(tenth),
            partial(_gravity_share, yearly | {"weeks": 520}, 520, area),
            Gap(0.0, "With no growth or recruitment, no area pays after ten seasons, so nobody fishes."),
        )


CLAIMS = (
    *_cells(),
    Claim(
        "Days at the printed mortality of 0.04: gravity, low, near",
        "Tables 3.1 and 3.2",
        printed("1239.335"),
        partial(_days, {"methods": ["gravity"], _MORTALITY: 0.04}, "gravity", "low", "near"),
        Gap(1361, "Table 3.1's natural mortality of 0.04 a week appears to be a misprint for 0.004."),
    ),
    *_ideal_free_distributions(),
    *_gravity_shares(),
)
