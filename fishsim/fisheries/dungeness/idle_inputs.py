"""Warnings of inputs that do less than they seem to: names that match nothing, and keys with little or no effect."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from fishsim.core.wording import listing
from fishsim.fisheries.dungeness.config import ModelConfig, Recruitment
from fishsim.fisheries.dungeness.fishery import Terms, terms_by_group
from fishsim.fisheries.dungeness.tables import OTHER_FISHERY_NAMES, columns_of


def input_warnings(config: ModelConfig, weeks: int) -> Iterator[str]:
    """Those that can be told from the config alone.

    Args:
        config: The model's keys and tables.
        weeks: How many weeks of the season some option leaves open.
    """
    if config.replicates == config.seasons == 1:
        yield "One season of one chain gives no standard errors."
    exits, counts = terms_by_group(config.exit_hazard), terms_by_group(config.trips, "count")
    terms: dict[str, set[str]] = {}
    models = [exits, counts, terms_by_group(config.trips, "inflation")]
    for model in models:
        for group, estimates in model.items():
            terms.setdefault(group, set()).update(estimates)
    yield from _idle_weeks(config, counts, weeks)
    yield from _unknown_tiers(config, terms)
    yield from _unmatched_tiers(config, models)
    yield from _unmatched_fisheries(config, terms)
    # A whole group that no sub-fleet belongs to is only left out. A part of one is a misspelling.
    if strays := [group for group in terms if group not in exits or group not in counts]:
        yield f"The coefficients of group {listing(strays)} match no sub-fleet, so they have no effect."
    yield from _idle_keys(config)


def offset_warnings(config: ModelConfig, trips: np.ndarray, vessels: np.ndarray) -> Iterator[str]:
    """Warns if the trip model is idle because nearly all its rates are cut off.

    Args:
        config: The model's keys.
        trips: The fleet's simulated trips. Axis: week.
        vessels: Its vessels in the same weeks.
    """
    if trips.sum() > 0.9 * config.most_trips * vessels.sum():
        yield (
            "Nearly every vessel makes most_trips every week. If the trips table was estimated with another offset, "
            "set trip_offset to match it."
        )


def _idle_weeks(config: ModelConfig, counts: dict[str, Terms], weeks: int) -> Iterator[str]:
    fleets = columns_of(config.fleets)
    last_weeks: dict[str, int] = {}
    for group, last_week in zip(fleets["group"], fleets["last_week"], strict=True):
        last_weeks[group] = max(last_weeks.get(group, 0), min(last_week, weeks))
    for group, last_week in last_weeks.items():
        gaps = [week for week in range(1, last_week + 1) if f"week_{week}" not in counts[group]]
        if gaps and "constant" not in counts[group]:
            yield f"Group {group} makes no trips in week {listing(gaps)}: the trips table has no count term for it."


def _unknown_tiers(config: ModelConfig, terms: dict[str, set[str]]) -> Iterator[str]:
    """The tables have no term for their base, the lowest tier. Any other tier that they never name is unknown."""
    fleets = columns_of(config.fleets)
    known = {int(term.removeprefix("tier_")) for own in terms.values() for term in own if term.startswith("tier_")}
    if not known:
        return
    if lower := [tier for tier in fleets["tier"] if tier < min(known)]:
        known.add(max(lower, key=lower.count))
    rows = zip(fleets["fleet"], fleets["tier"], strict=True)
    if unknown := [f"{fleet} (tier {tier})" for fleet, tier in rows if tier not in known]:
        yield (
            f"The coefficient tables know only tier {listing(sorted(known))}, so these sub-fleets behave as the lowest "
            f"tier does: {listing(unknown)}. Correct tier in fleets, or add a tier_N term to exit_hazard and trips."
        )


def _unmatched_tiers(config: ModelConfig, models: list[dict[str, Terms]]) -> Iterator[str]:
    fleets = columns_of(config.fleets)
    used: dict[str, set[str]] = {}
    for group, tier in zip(fleets["group"], fleets["tier"], strict=True):
        used.setdefault(group, set()).add(f"tier_{tier}")
    unmatched = set()
    for model, group in product(models, used):
        tiers = {term: estimate for term, estimate in model.get(group, {}).items() if term.startswith("tier_")}
        # A fit to tickets gives a pooled tier the estimate of the tier that it joined, so none is lost.
        felt = {estimate for term, estimate in tiers.items() if term in used[group]}
        unmatched |= {f"{term} of {group}" for term, estimate in tiers.items() if estimate not in felt}
    if unmatched:
        yield f"No sub-fleet has the tier of these terms, so they have no effect: {listing(sorted(unmatched))}."


def _unmatched_fisheries(config: ModelConfig, terms: dict[str, set[str]]) -> Iterator[str]:
    others = columns_of(config.other_fisheries)
    pairs = dict.fromkeys(zip(others["group"], others["fishery"], strict=True))
    if names := [
        f"{fishery} for {group}" for group, fishery in pairs if f"ratio_{fishery}" not in terms.get(group, ())
    ]:
        yield f"No coefficient responds to these other fisheries, so they have no effect: {listing(names)}."
    # One of the paper's fisheries with no row pays nothing, as the key says. Any other name may be a misspelling.
    known = {f"ratio_{fishery}" for fishery in (*OTHER_FISHERY_NAMES, *others["fishery"])}
    if names := sorted({term for own in terms.values() for term in own if term.startswith("ratio_")} - known):
        yield f"other_fisheries has no row for these terms, so they have no effect: {listing(names)}."


def _idle_keys(config: ModelConfig) -> Iterator[str]:
    if config.changed("opening_month"):
        yield (
            "opening_month does not delay the opening: the moult, prices and exits all move with it, so it changes "
            "only the dates of the weeks. To price a late opening, set policies.NAME.opens in dungeness_season."
        )
    if config.changed("fuel_price"):
        yield "fuel_price moves only exits and trips. To change what a trip costs, set cost_per_trip in fleets."
    if config.summer_limit is None and config.changed("summer_limit_week"):
        yield "summer_limit_week has no effect while summer_limit is null."
    if config.calibrate:
        replaced = [key for key in ("catchability", "initial_biomass") if config.changed(key)]
        replaced += ["the level of recruitment"] if config.recruitment != Recruitment() else []
        if replaced:
            yield f"The fit to the landings replaces {listing(replaced)}. To use your own, set calibrate: false."
    elif config.burn_in and config.changed("initial_biomass"):
        yield "initial_biomass only starts the burn-in, which soon forgets it. For a larger stock, set recruitment."
