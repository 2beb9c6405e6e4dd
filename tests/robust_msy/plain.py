"""Appendix A in plain NumPy, and SciPy's SLSQP with finite differences: the oracle and the benchmark's baseline."""

import numpy as np
from scipy.optimize import minimize, minimize_scalar
from scipy.stats import chi2


def baranov(f, m):
    return f / (f + m) * (1 - np.exp(-m - f))


def normal(errors, sd):
    return np.sum(np.log(sd) + errors**2 / (2 * sd**2))


def yearly_sds(frame, column, sd, error):
    if not column:
        return np.full(len(frame), sd)
    sds = np.sqrt(np.log(1 + frame[column] ** 2)) if error == "lognormal" else frame[column]
    return sds.fillna(sd or np.nan).to_numpy()


class PlainAssessment:
    """For data with a row for every year, and a catch in the last.

    The parameters are log α, β times the median catch, log σ_R, log first adults, log recruits, and log F by sex.
    """

    def __init__(self, config):
        self.config, frame = config, config.data.frame
        self.years = len(frame)
        catches = frame.reindex(columns=["catch", "catch_female", "catch_male"])
        self.scale = catches.sum(axis=1, min_count=1).median()
        self.combined = catches["catch_female"].isna().to_numpy()
        self.shares = np.array([config.female_share, 1 - config.female_share])
        self.observed = {
            name: (np.flatnonzero(values.notna()), values.dropna().to_numpy())
            for name, values in [*catches.items(), *frame[list(config.surveys)].items()]
        }
        self.catch_sd = yearly_sds(frame, config.catch_cv_column, config.catch_sd, "lognormal")
        self.sds = {name: yearly_sds(frame, one.cv_column, one.sd, one.error) for name, one in config.surveys.items()}

    def misfit(self, x):
        config, m, eta = self.config, self.config.natural_mortality, self.config.partial_recruitment
        young_m = config.recruit_natural_mortality or m
        f = np.exp(x[-2 * self.years :]).reshape(2, -1).T
        total_recruits = np.exp(x[4 : -2 * self.years])
        all_recruits = total_recruits[:, None] * self.shares
        recruits = all_recruits[: self.years]
        surviving, maturing = np.exp(-m - f), recruits * np.exp(-young_m - eta * f)
        adults = np.empty_like(f)
        adults[0] = np.exp(x[3]) * self.shares
        for year in range(self.years - 1):
            adults[year + 1] = adults[year] * surviving[year] + maturing[year]

        spawners = (adults * np.exp(-config.spawning_time * (m + f)))[: len(total_recruits) - 1]
        median = np.exp(x[0]) * spawners[:, 0] * np.exp(-x[1] / self.scale * spawners.sum(axis=1))
        total = normal(np.log(total_recruits[1:] / median), np.exp(x[2]))
        total += normal((f[:, 1] / f[:, 0])[self.combined] - config.f_ratio.mean, config.f_ratio.sd)

        catch = baranov(f, m) * adults + baranov(eta * f, young_m) * recruits
        for name, expected in (
            ("catch", catch.sum(axis=1)),
            ("catch_female", catch[:, 0]),
            ("catch_male", catch[:, 1]),
        ):
            years, observed = self.observed[name]
            sd = self.catch_sd[years]
            total += normal(np.log(observed * (1 + config.recreational_share) / expected[years]), sd)

        for name, survey in config.surveys.items():
            if survey.stage == "recruits":
                seen = all_recruits[1:] if survey.timing else all_recruits
            elif survey.timing:
                seen = adults * np.exp(-survey.timing * (m + f)) + recruits * np.exp(
                    -survey.timing * (young_m + eta * f)
                )
            else:
                seen = adults
            years, observed = self.observed[name]
            seen = seen[years].sum(axis=1) if survey.sex == "both" else seen[years, int(survey.sex == "male")]
            sd = self.sds[name][years]
            expected = seen * (survey.catchability or np.exp(np.log(observed / seen) @ sd**-2 / (sd**-2).sum()))
            if survey.error == "lognormal":
                total += normal(np.log(expected / observed), sd)
            else:
                total += normal(expected - observed, expected * sd)
        return total

    def msy(self, x):
        config, m, eta = self.config, self.config.natural_mortality, self.config.partial_recruitment
        young_m = config.recruit_natural_mortality or m
        ratios = np.exp(x[-self.years :] - x[-2 * self.years : -self.years])
        ratio = {"mean": ratios[-10:].mean(), "last_year": ratios[-1]}.get(config.msy_f_ratio, config.msy_f_ratio)
        pattern = np.array([1, ratio])

        def lost_yield(female_f):
            f = female_f * pattern
            adults = self.shares * np.exp(-young_m - eta * f) / (1 - np.exp(-m - f))
            spr = adults * np.exp(-config.spawning_time * (m + f))
            ypr = baranov(f, m) * adults + baranov(eta * f, young_m) * self.shares
            spawners = (np.log(spr[0]) + x[0] + np.exp(2 * x[2]) / 2) / (x[1] / self.scale)
            return -spawners / spr.sum() * ypr.sum()

        return -minimize_scalar(lost_yield, bounds=(0, 4), method="bounded").fun

    def fit(self, start, bounds):
        return slsqp(self.misfit, start, bounds)

    def robust(self, precaution, best, start, bounds):
        limit = self.misfit(best) + chi2.ppf(precaution, 1) / 2
        constraint = {"type": "ineq", "fun": lambda x: limit - self.misfit(x)}
        scale = 10 * self.msy(best)  # SLSQP is many times slower on MSY as it stands, or at its default tolerance
        return self.msy(slsqp(lambda x: self.msy(x) / scale, start, bounds, constraint).x)


def slsqp(objective, start, bounds, *constraints):
    options = {"maxiter": 1000, "ftol": 1e-5}
    with np.errstate(all="ignore"):  # its first steps go far out
        return minimize(objective, start, method="SLSQP", bounds=bounds.T, constraints=constraints, options=options)
