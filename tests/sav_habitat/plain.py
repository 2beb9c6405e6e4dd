"""The regressions and the bootstrap as one would script them, and a fishery whose truth is known."""

import numpy as np
import pandas as pd


def regressors(model, sample):
    effort, habitat = sample["effort"].to_numpy(), sample["habitat"].to_numpy()
    columns = np.column_stack([effort, effort * habitat, effort**2])
    return columns[:, 1:] if model == "essential" else columns


def least_squares(x, y):
    scale = x.max(axis=0)
    return np.linalg.lstsq(x / scale, y)[0] / scale


def bootstrap(model, sample, multipliers):
    """Refits the model to each replicate's harvest."""
    x, y = regressors(model, sample), sample["harvest"].to_numpy()
    fitted = x @ least_squares(x, y)
    left_out = [y[i] - x[i] @ least_squares(np.delete(x, i, 0), np.delete(y, i)) for i in range(len(y))]
    return np.array([least_squares(x, fitted + row * left_out) for row in multipliers])


def newey_west_errors(x, y, years, span):
    """The double sum over pairs of years."""
    scale = x.max(axis=0)
    residual, x = y - x @ least_squares(x, y), x / scale
    weight = np.clip(1 - abs(years[:, None] - years) / (span + 1), 0, None)
    bread = np.linalg.inv(x.T @ x)
    covariance = bread @ x.T @ (weight * np.outer(residual, residual)) @ x @ bread
    return np.sqrt(np.diag(covariance) * len(y) / (len(y) - x.shape[1])) / scale


CATCHABILITY, GROWTH = 2e-9, 4e-9
TRUTHS = {"essential": (0, 1.2e4), "facultative": (1.8e8, 6e3), "irrelevant": (3.6e8, 0)}
"""K and μ of equation 2'. Each gives a carrying capacity of 360 M lb at 30,000 ha."""


def fishery(truth, generator, years=30, noise=0.05, lag=0):
    """Open access at equilibrium (equations 5 and 6), with varying habitat, price and cost, and noisy landings."""
    capacity, per_hectare = TRUTHS[truth]
    habitat = generator.uniform(22_000, 38_000, years + lag)
    price, cost = generator.uniform(0.8, 1.2, years), generator.uniform(0.15, 0.35, years)
    stock = cost / (price * CATCHABILITY)
    effort = GROWTH * (capacity + per_hectare * habitat[:years] - stock) / CATCHABILITY
    harvest = CATCHABILITY * effort * stock * (1 + noise * generator.standard_normal(years))
    unfished = np.full(lag, np.nan)
    fished = {"effort": effort, "harvest": harvest, "price": price}
    columns = {name: np.concatenate([unfished, values]) for name, values in fished.items()}
    return pd.DataFrame({"year": 1980 + np.arange(years + lag), "habitat": habitat} | columns)
