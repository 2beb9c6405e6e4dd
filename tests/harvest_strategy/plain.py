"""The closed loop as a scientist would first write it: one replicate, one rule and one year at a time.

It shares no code with fishsim's. It is the oracle of the tests, and the baseline of the benchmark.
"""

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.stats import norm

AGES = np.arange(41)
LENGTH = np.array([60 * (1 - np.exp(-0.131 * (AGES - 0.102))), 52 * (1 - np.exp(-0.17 * (AGES - 0.202)))]).clip(0)
WEIGHT = 1.6e-5 * LENGTH**3.03
NATURAL = np.array([0.06 + 0.037 * ((AGES - 6) / 9).clip(0, 1), np.full(41, 0.06)])
FECUNDITY = (AGES >= 2) * WEIGHT[0] / (1 + np.exp(-0.25 * (AGES - 8)))
SELECTIVITY = 1 / (1 + 19 ** ((44 - LENGTH) / 5))
R0, H, SIGMA_R = 3181.24, 0.511, 0.5


def per_recruit(f):
    survival, numbers = np.exp(-NATURAL - f * SELECTIVITY), np.full((2, 41), 0.5)
    numbers[:, 1:] *= survival[:, :-1].cumprod(axis=1)
    numbers[:, -1] /= 1 - survival[:, -1]
    return numbers


SB0 = R0 * per_recruit(0)[0] @ FECUNDITY
ALPHA, BETA = SB0 * (1 - H) / (4 * H * R0), (5 * H - 1) / (4 * H * R0)


def baranov(numbers, f):
    total = NATURAL + f * SELECTIVITY
    return (numbers * WEIGHT * f * SELECTIVITY / total * (1 - np.exp(-total))).sum()


def equilibrium(f):
    spawning = per_recruit(f)[0] @ FECUNDITY
    return per_recruit(f) * (spawning - ALPHA) / (BETA * spawning)


def older(numbers, f):
    alive = numbers * np.exp(-NATURAL - f * SELECTIVITY)
    numbers = np.roll(alive, 1, axis=1)
    numbers[:, -1] += alive[:, -1]
    return numbers


def depletion(numbers):
    return numbers[0] @ FECUNDITY / SB0


F_MSY = minimize_scalar(lambda f: -baranov(equilibrium(f), f), bounds=(0, 0.2), options={"xatol": 1e-12}).x
MSY = baranov(equilibrium(F_MSY), F_MSY)


def target_of(rule):
    if rule.spr:
        return brentq(lambda f: R0 * depletion(per_recruit(f)) - rule.spr, 0, 1, xtol=1e-15)
    return rule.f or (rule.f_over_fmsy or 0) * F_MSY


def advise(rule, target, estimate, index, last, buffer):
    if rule.rule == "constant_f":
        return baranov(estimate, target)
    if rule.rule == "constant_catch":
        return rule.catch if rule.catch is not None else rule.catch_over_msy * MSY
    if rule.rule == "index_slope":
        slope = np.polyfit(range(rule.slope_years), np.log(index[-rule.slope_years :]), 1)[0]
        return last * (1 + rule.gain * slope)
    if rule.rule == "ices_rb":
        b = min(1, index[-1] / (1.4 * min(index[:21])))
        change = np.mean(index[-2:]) / np.mean(index[-5:-2]) * b * rule.multiplier
        return last * (min(1.2, max(0.7, change)) if b == 1 else change)
    d = depletion(estimate)
    if d <= rule.cutoff:
        return 0.0
    share = 1 if d >= rule.threshold else (d - rule.cutoff) / d * rule.threshold / (rule.threshold - rule.cutoff)
    if rule.applies_to == "f":
        return baranov(estimate, target * share * buffer)
    return baranov(estimate, target) * share * buffer


def replicate(config, generator):
    """Depletion, advice, F and catch for canary. Axes: rule, year, those four."""
    years, error, strays = config.years, config.assessment_error, config.implementation_error
    index_sd = config.index_error.log_sd
    index_errors = np.exp(index_sd * generator("index").standard_normal(20 + years) - index_sd**2 / 2)
    shocks = [generator(name).standard_normal(years) for name in ("recruitment", "assessment", "implementation")]
    for series, rho in zip(shocks, (config.recruitment_autocorrelation, error.autocorrelation), strict=False):
        for year in range(1, years):
            series[year] = rho * series[year - 1] + np.sqrt(1 - rho**2) * series[year]
    recruitment, assessment, implementation = (
        np.exp(sd * series - sd**2 / 2)
        for sd, series in zip((SIGMA_R, error.log_sd, strays.log_sd), shocks, strict=True)
    )
    past_f = brentq(lambda f: depletion(equilibrium(f)) - config.stock.depletion, 0, 1, xtol=1e-15)

    rows = []
    for rule in config.rules.values():
        numbers, target, interval = equilibrium(past_f), target_of(rule), rule.interval or config.interval
        advice = rule.starting_advice or baranov(numbers, past_f)
        index = list((numbers * WEIGHT).sum() * index_errors[:20])
        z = norm.ppf(rule.p_star) if rule.p_star else 0
        for year in range(years):
            spawning = numbers[0] @ FECUNDITY
            numbers[:, 0] = spawning / (ALPHA + BETA * spawning) * recruitment[year] / 2
            index.append((numbers * WEIGHT).sum() * index_errors[20 + year])
            if year % interval == 0:
                estimate = numbers * assessment[year] * (1 + error.bias)
                aim = advise(rule, target, estimate, index, advice, rule.buffer * np.exp(rule.sigma * z))
            wanted = aim * np.exp(rule.sigma * z * 0.075 * (year % interval))
            if rule.max_change is not None and advice > 0:
                wanted = min(max(wanted, advice * (1 - rule.max_change)), advice * (1 + rule.max_change))
            advice = wanted
            sought = advice * implementation[year] * (1 + strays.bias)
            if baranov(numbers, config.max_f) <= sought:
                f = config.max_f
            else:
                f = brentq(lambda f, n=numbers, c=sought: baranov(n, f) - c, 0, config.max_f)
            rows.append((depletion(numbers), advice, f, baranov(numbers, f)))
            numbers = older(numbers, f)
    return np.reshape(rows, (len(config.rules), years, 4))
