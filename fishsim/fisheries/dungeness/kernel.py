"""Crab and vessels, week by week (equations 4.1–4.8, 4.11, 4.14 and 4.22). Importing this imports numba.

Many populations are stepped at once, along the last axis of every array, and every innermost loop runs over them.
Those that are open in a week are always the leading ones. Weeks count from 0. The steps share one file because numba
renews its cache of a function only when that function's own file changes.
"""

import math

import numpy as np

from fishsim.fisheries.compiled import compiled, compiled_step
from fishsim.fisheries.dungeness.exponential import LARGEST, exponentiate
from fishsim.fisheries.dungeness.fishery import FIXED, ON_RATIO, ON_REVENUE, Fishery, PriceResponse
from fishsim.fisheries.dungeness.records import CATCH, LINES, PROFIT, TRIPS, VESSELS, Fleets, Records
from fishsim.fisheries.dungeness.stock import LEGAL, SOFT_SHELL, SUB_LEGAL, Biology, Stock
from fishsim.fisheries.dungeness.tables import WEEKS

_TINY = 1e-300
"""Stands for zero in a divisor."""
_LIMIT_ROUNDS = 3
"""Each brings a vessel's landings about a hundred times nearer to its limit, from below."""


@compiled_step
def _recruit(stock: Stock, recruits: np.ndarray) -> None:
    """Starts a season: recruits join the sub-legal crab, and every legal crab may moult again."""
    cohorts, yet_to_moult, _ = stock
    for one in range(len(recruits)):
        cohorts[SUB_LEGAL, one] += recruits[one]
        yet_to_moult[one] = cohorts[LEGAL, one]


@compiled_step
def _moult(stock: Stock, biology: Biology, week: int) -> None:
    """Starts a week (4.4 and 4.5). Each week's moult is kept apart, so that it hardens once."""
    cohorts, yet_to_moult, moulted = stock
    share, populations = biology.moult_share[week], len(yet_to_moult)
    # A negative week is one of last season's. Crab that moulted then will moult again in this one.
    hardening = moulted[week - biology.soft_weeks]
    moults_again = 1.0 if week < biology.soft_weeks else 0.0
    for one in range(populations):
        from_sub_legal, from_legal = share * cohorts[SUB_LEGAL, one], share * yet_to_moult[one]
        hardened = hardening[one]
        cohorts[SUB_LEGAL, one] -= from_sub_legal
        cohorts[LEGAL, one] += hardened - from_legal
        yet_to_moult[one] += moults_again * hardened - from_legal
        moulted[week, one] = from_sub_legal + from_legal
        cohorts[SOFT_SHELL, one] = 0
    for age in range(biology.soft_weeks):
        still_soft = moulted[week - age]
        for one in range(populations):
            cohorts[SOFT_SHELL, one] += still_soft[one]


@compiled_step
def _die(stock: Stock, biology: Biology, week: int, pots: np.ndarray, deaths: np.ndarray, survival: np.ndarray) -> None:
    """Ends a week with Baranov's mortality, and leaves in `deaths` what fishing killed: for legal crab, the catch."""
    cohorts, yet_to_moult, moulted = stock
    natural, populations = biology.natural_mortality, len(pots)
    for cohort in range(3):
        per_pot = biology.catchability * biology.handling_mortality[week, cohort]
        for one in range(populations):
            survival[one] = -(per_pot * pots[one] + natural)  # 4.3
        exponentiate(survival, populations)
        for one in range(populations):
            fishing = per_pot * pots[one]  # 4.1, 4.2
            fishing_share = fishing / max(fishing + natural, _TINY)
            deaths[cohort, one] = cohorts[cohort, one] * fishing_share * (1 - survival[one])  # 4.6
            cohorts[cohort, one] *= survival[one]  # 4.8
        if cohort == LEGAL:
            for one in range(populations):
                yet_to_moult[one] *= survival[one]
    # The last cohort was the soft-shell one.
    for age in range(biology.soft_weeks):
        still_soft = moulted[week - age]
        for one in range(populations):
            still_soft[one] *= survival[one]


@compiled_step
def _exp_of_predictor(predictor: np.ndarray, revenue: np.ndarray, floor: float, count: int, flat: np.ndarray) -> None:
    """Leaves in `flat` e^(x′β) for each fleet in turn, in the first `count` populations: a rate, or a logit's odds."""
    for fleet in range(len(revenue)):
        fixed, on_revenue, on_ratio = predictor[fleet, FIXED], predictor[fleet, ON_REVENUE], predictor[fleet, ON_RATIO]
        values = flat[fleet * count :]
        for one in range(count):
            earned = revenue[fleet, one]
            values[one] = min(fixed + on_revenue * earned + on_ratio / max(earned, floor), LARGEST)
    exponentiate(flat, len(revenue) * count)


@compiled_step
def _choose_trips(fleets: Fleets, fishery: Fishery, week: int, open_count: int) -> None:
    """4.22: trips per vessel are (1 − θ)·λ, up to the most that a week allows, on the last open week's revenue."""
    trips, revenue, zero_logit = fleets.trips, fleets.revenue, fishery.zero_logit[week]
    # θ is the same in every population unless it follows revenue, which in Table 4.11 it does not.
    follows_revenue = False
    for fleet in range(len(trips)):
        follows_revenue |= zero_logit[fleet, ON_REVENUE] != 0 or zero_logit[fleet, ON_RATIO] != 0
    _exp_of_predictor(zero_logit, revenue, fishery.revenue_floor, open_count if follows_revenue else 1, fleets.odds)
    _exp_of_predictor(fishery.log_trip_rate[week], revenue, fishery.revenue_floor, open_count, fleets.rates)
    for fleet in range(len(trips)):
        rates = fleets.rates[fleet * open_count :]
        fishing_share = 1 / (1 + fleets.odds[fleet])
        for one in range(open_count):
            if follows_revenue:
                fishing_share = 1 / (1 + fleets.odds[fleet * open_count + one])
            trips[fleet, one] = min(fishing_share * rates[one], fishery.most_trips)


@compiled_step
def _limit_trips(fleets: Fleets, fishery: Fishery, stock: Stock, biology: Biology, week: int, open_count: int) -> None:
    """Scales trips down so that no vessel lands more than the week's limit."""
    trips, vessels, pots_per_trip = fleets.trips, fleets.vessels, fishery.pots_per_trip
    per_pot = biology.catchability * biology.handling_mortality[week, LEGAL]
    for one in range(open_count):
        # A pot's catch depends on all the pots pulled, and so on the limit. Start from an unfished week.
        pots, most_pots = 0.0, 0.0
        for _ in range(_LIMIT_ROUNDS):
            total = max(per_pot * pots + biology.natural_mortality, _TINY)
            catch_per_pot = stock.cohorts[LEGAL, one] * per_pot * (-math.expm1(-total) / total)
            most_pots = fishery.landing_limit[week] / max(catch_per_pot, _TINY)
            pots = 0.0
            for fleet in range(len(trips)):
                pots += vessels[fleet, one] * min(trips[fleet, one] * pots_per_trip[week, fleet], most_pots)
        for fleet in range(len(trips)):
            if trips[fleet, one] * pots_per_trip[week, fleet] > most_pots:
                trips[fleet, one] = most_pots / pots_per_trip[week, fleet]


@compiled_step
def _pull_pots(fleets: Fleets, fishery: Fishery, week: int, open_count: int) -> None:
    """4.14."""
    trips, vessels, pots = fleets.trips, fleets.vessels, fleets.pots
    for one in range(len(pots)):
        pots[one] = 0
    for fleet in range(len(trips)):
        pots_per_trip = fishery.pots_per_trip[week, fleet]
        for one in range(open_count):
            pots[one] += vessels[fleet, one] * trips[fleet, one] * pots_per_trip


@compiled_step
def _sell(fleets: Fleets, fishery: Fishery, response: PriceResponse, season: int, week: int, open_count: int) -> None:
    """Shares the value of the catch by pots pulled."""
    trips, revenue, per_pot, catch = fleets.trips, fleets.revenue, fleets.rates, fleets.deaths[LEGAL]
    reference_catch = response.reference_catch[season, week]
    for one in range(open_count):
        price, flexibility = fishery.price[week], response.flexibility[one]
        # With no catch to compare, the calendar's price holds.
        if flexibility != 0 and catch[one] > 0 and reference_catch[one] > 0:
            price *= (catch[one] / reference_catch[one]) ** flexibility
        per_pot[one] = price * catch[one] / max(fleets.pots[one], _TINY)
    for fleet in range(len(trips)):
        pots_per_trip = fishery.pots_per_trip[week, fleet]
        for one in range(open_count):
            revenue[fleet, one] = trips[fleet, one] * pots_per_trip * per_pot[one]


@compiled_step
def _leave(fleets: Fleets, fishery: Fishery, week: int, in_season: int) -> None:
    """4.11 and 4.12: a share logistic(x′α) of each sub-fleet leaves, on the last open week's revenue."""
    vessels = fleets.vessels
    _exp_of_predictor(fishery.exit_logit[week], fleets.revenue, fishery.revenue_floor, in_season, fleets.odds)
    for fleet in range(len(vessels)):
        odds = fleets.odds[fleet * in_season :]
        may_stay = 1.0 if week + 1 < fishery.weeks_present[fleet] else 0.0
        for one in range(in_season):
            vessels[fleet, one] *= may_stay / (1 + odds[one])


@compiled_step
def _start_season(records: Records, fleets: Fleets, fishery: Fishery, stock: Stock, season: int) -> None:
    """Every vessel is back, and has earned nothing yet."""
    for one in range(len(fleets.pots)):
        records.start_biomass[season, one] = stock.cohorts[LEGAL, one]
        for fleet in range(len(fishery.vessels)):
            fleets.vessels[fleet, one] = fishery.vessels[fleet]
            fleets.revenue[fleet, one] = 0


@compiled_step
def _record_fleets(records: Records, fleets: Fleets, fishery: Fishery, season: int, week: int, open_count: int) -> None:
    """Adds an open week to the season's totals, and to the course of the watched populations."""
    trips, vessels, revenue = fleets.trips, fleets.vessels, fleets.revenue
    profit, all_trips, course = records.profit[season], records.trips[season], records.weekly[season, week]
    for fleet in range(len(trips)):
        cost, lines = fishery.cost_per_trip[week, fleet], fishery.lines_per_vessel[week, fleet]
        for one in range(open_count):
            profit[fleet, one] += vessels[fleet, one] * (revenue[fleet, one] - trips[fleet, one] * cost)
            all_trips[one] += vessels[fleet, one] * trips[fleet, one]
        for place in range(min(course.shape[1], open_count - records.watched)):
            one = records.watched + place
            course[PROFIT, place] += vessels[fleet, one] * (revenue[fleet, one] - trips[fleet, one] * cost)
            course[TRIPS, place] += vessels[fleet, one] * trips[fleet, one]
            course[VESSELS, place] += vessels[fleet, one]
            course[LINES, place] += vessels[fleet, one] * lines


@compiled_step
def _record_crab(records: Records, stock: Stock, deaths: np.ndarray, natural: float, season: int, week: int) -> None:
    """Adds a week's deaths to the season's, and the cohorts and catch to the course of the watched populations."""
    course = records.weekly[season, week]
    left_at_end = math.exp(-natural * (WEEKS - week - 0.5))  # from the middle of the week
    for cohort in range(3):
        for one in range(deaths.shape[1]):
            records.deaths[season, cohort, one] += deaths[cohort, one]
            records.forgone[season, cohort, one] += deaths[cohort, one] * left_at_end
    for place in range(course.shape[1]):
        for cohort in range(3):
            course[cohort, place] = stock.cohorts[cohort, records.watched + place]
        course[CATCH, place] = deaths[LEGAL, records.watched + place]


@compiled
def fish_seasons(
    stock: Stock,
    biology: Biology,
    fishery: Fishery,
    open_counts: np.ndarray,
    followed_counts: np.ndarray,
    recruitment: np.ndarray,
    response: PriceResponse,
    fleets: Fleets,
    records: Records,
) -> None:
    """Steps the stock and the fleet through season after season. Call it through `chains.run_chains`.

    Args:
        stock: Changed in place.
        biology: The crab's rates.
        fishery: The fleet and its market.
        open_counts: How many of the leading populations are open. Axis: week.
        followed_counts: How many are open or will open again, so that their vessels' exits matter. Axis: week.
        recruitment: Pounds. Axes: season, population.
        response: How prices follow the catch.
        fleets: Room for the current week.
        records: Zeros, which receive the results.
    """
    for season in range(len(recruitment)):
        _start_season(records, fleets, fishery, stock, season)
        _recruit(stock, recruitment[season])
        for week in range(WEEKS):
            open_count = open_counts[week]
            _moult(stock, biology, week)
            if open_count:
                _choose_trips(fleets, fishery, week, open_count)
                if fishery.landing_limit[week] < np.inf:
                    _limit_trips(fleets, fishery, stock, biology, week, open_count)
            _pull_pots(fleets, fishery, week, open_count)
            _die(stock, biology, week, fleets.pots, fleets.deaths, fleets.rates)
            _record_crab(records, stock, fleets.deaths, biology.natural_mortality, season, week)
            if open_count:
                _sell(fleets, fishery, response, season, week, open_count)
                _record_fleets(records, fleets, fishery, season, week, open_count)
            if followed_counts[week]:
                _leave(fleets, fishery, week, followed_counts[week])


@compiled
def fish_with_pots(
    stock: Stock, biology: Biology, recruits: np.ndarray, first_week: int, pots: np.ndarray
) -> np.ndarray:
    """Steps the stock alone, under a known effort, and gives the pounds caught. Axes: week, population.

    Args:
        stock: Changed in place.
        biology: The crab's rates.
        recruits: Pounds, which arrive if these weeks start a season. Axis: population.
        first_week: From 0.
        pots: Pots pulled. Axes: week (from the first), population.
    """
    catch = np.empty(pots.shape)
    deaths, survival = np.empty(stock.cohorts.shape), np.empty(recruits.shape)
    if first_week == 0:
        _recruit(stock, recruits)
    for step in range(len(pots)):
        _moult(stock, biology, first_week + step)
        _die(stock, biology, first_week + step, pots[step], deaths, survival)
        for one in range(len(recruits)):
            catch[step, one] = deaths[LEGAL, one]
    return catch
