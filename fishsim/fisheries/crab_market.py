"""The blue crab market: an inverse almost ideal demand system (Huang et al. 2015, equations 4 to 7), and its tables.

    w  expenditure share     q  quantity, in pounds     Q  quantity index     f  flexibility
    i  the category whose share or price is explained     j, k  the category whose quantity explains it     m  season

An array over categories follows CATEGORIES, and a season is a position in SEASONS. Each table's columns serve both as
an input (the TableSpec) and as a summary (`Output(title, *SPEC.columns)`), so that a fit can be read back as it is.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishsim.core.columns import Column
from fishsim.core.errors import Problem
from fishsim.core.statistics import tidy
from fishsim.core.wording import listing, number
from fishsim.tables import Table, TableSpec, shipped

CATEGORIES = ("male_1", "male_2", "female", "soft_peeler", "mixed")
CATEGORY_LABELS = {
    "male_1": "#1 males",
    "male_2": "#2 males",
    "soft_peeler": "soft and peeler",
}
"""Plain words for those that are codes."""
SEASONS = ("spring", "summer", "fall")
SEASON_OF_MONTH = np.array([0, 0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 2])
"""From January. The paper's data run from April to November; the other months join the nearest season of their year."""

SCALE = "scale"
"""Stands for all categories at once, in the column quantity_of."""
TERMS = ("alpha", "beta", "lambda_spring", "lambda_summer", *(f"gamma_{category}" for category in CATEGORIES))
"""The coefficients of one share equation. Fall is the reference season."""
LARGEST_FLEXIBILITY = 10
"""Table 3's largest is 1.2. At this one, doubling a catch moves a price a thousandfold."""

_ERROR = Column("se", "Standard error", missing=True, required=False, minimum=0, decimals=3, heading="S.e.")
COEFFICIENTS = TableSpec(
    Column("share_of", "Category whose share of expenditure the equation explains", kind="text", choices=CATEGORIES),
    Column("term", "alpha, beta, lambda_spring, lambda_summer or gamma_CATEGORY", kind="text", choices=TERMS),
    Column("estimate", "Coefficient of equation 4, for quantities in pounds", decimals=3),
    _ERROR,
    key=("share_of", "term"),
)
FLEXIBILITIES = TableSpec(
    Column("season", "spring (to May), summer (June to August) or fall", kind="text", choices=SEASONS),
    Column("price_of", f"Category whose price responds: {', '.join(CATEGORIES)}", kind="text", choices=CATEGORIES),
    Column("quantity_of", "Category whose quantity changes; scale for all", kind="text", choices=(*CATEGORIES, SCALE)),
    Column("flexibility", "Percent change in the price for 1% more of the quantity", decimals=3),
    _ERROR,
    Column(
        "demonstration",
        "Whether the row is made up, or fitted to simulated sales; results then say so",
        kind="boolean",
        required=False,
    ),
    key=("season", "price_of", "quantity_of"),
)

PUBLISHED_COEFFICIENTS = shipped("blue_crab_demand.csv")
"""Table A.1 as printed. Rounding leaves gamma_male_1 summing to −0.001: see DemandSystem.adding_up."""
PUBLISHED_FLEXIBILITIES = shipped("blue_crab_flexibilities.csv")
"""Table 3, with two misprints mended. The file's `note` column marks them."""


@dataclass(frozen=True)
class DemandSystem:
    """The five share equations."""

    coefficients: np.ndarray
    """Axes: share equation (i), term (as in TERMS)."""

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> Self:
        """Reads the system from a table.

        Args:
            frame: A COEFFICIENTS table that has no coefficient_problems.

        Returns:
            The system, for quantities in pounds.
        """
        return cls(_grid(frame, "estimate", share_of=CATEGORIES, term=TERMS))

    @classmethod
    def adding_up(cls, others: np.ndarray, dropped: int) -> Self:
        """Completes a system from shares summing to 1: α sums to 1, and each other term to 0.

        Args:
            others: The coefficients of four equations. Axes: equation, term.
            dropped: The position in CATEGORIES of the fifth.

        Returns:
            The system of all five.
        """
        totals = np.array([term == "alpha" for term in TERMS])
        return cls(np.insert(others, dropped, totals - others.sum(axis=0), axis=0))

    @property
    def beta(self) -> np.ndarray:
        return self.coefficients[:, 1]

    @property
    def gamma(self) -> np.ndarray:
        """Axes: i, j."""
        return self.coefficients[:, 4:]

    def intercepts(self, season: ArrayLike) -> np.ndarray:
        """αᵢ + λᵢₘ.

        Args:
            season: Positions in SEASONS.

        Returns:
            Shares of spending, with the axes of `season` and then category.
        """
        alpha, _, spring, summer = self.coefficients.T[:4]
        return np.stack([alpha + spring, alpha + summer, alpha])[np.asarray(season)]

    def log_index(self, log_quantity: np.ndarray, season: ArrayLike) -> np.ndarray:
        """Equation 5, with α₀ = 0: ln Q = Σⱼ (αⱼ + λⱼₘ) ln qⱼ + ½ Σᵢ Σⱼ γᵢⱼ ln qᵢ ln qⱼ.

        Args:
            log_quantity: ln q, of pounds, with categories on the last axis.
            season: Positions in SEASONS, with the axes before that.

        Returns:
            ln Q, with the axes of `season`.
        """
        return ((self.intercepts(season) + log_quantity @ self.gamma.T / 2) * log_quantity).sum(axis=-1)

    def shares(self, log_quantity: np.ndarray, season: ArrayLike) -> np.ndarray:
        """Equation 4: wᵢ = αᵢ + λᵢₘ + Σⱼ γᵢⱼ ln qⱼ + βᵢ ln Q.

        Args:
            log_quantity: ln q, of pounds, with categories on the last axis.
            season: Positions in SEASONS, with the axes before that.

        Returns:
            Shares of spending, with the axes of `log_quantity`.
        """
        index = self.log_index(log_quantity, season)[..., None]
        return self.intercepts(season) + log_quantity @ self.gamma.T + self.beta * index

    def flexibilities(
        self, log_quantity: np.ndarray, season: ArrayLike, shares: np.ndarray | None = None, printed: bool = False
    ) -> np.ndarray:
        """∂ ln(wᵢ/qᵢ) / ∂ ln qⱼ: how each price responds to each quantity, at the same total spending.

        Args:
            log_quantity: ln q, of pounds, with categories on the last axis.
            season: Positions in SEASONS, with the axes before that.
            shares: Those at which to take them, with the axes of `log_quantity`; by default the system's own.
            printed: Use equations 6 and 7, which are these derivatives only where γ is symmetric and homogeneous.

        Returns:
            Percent for 1%. The axes of `season`, then i, then j followed by the scale.
        """
        shares = self.shares(log_quantity, season) if shares is None else shares
        curvature = self.gamma if printed else (self.gamma + self.gamma.T) / 2
        index_slope = self.intercepts(season) + log_quantity @ curvature  # ∂ ln Q / ∂ ln qⱼ
        share_slope = self.gamma + self.beta[:, None] * index_slope[..., None, :]
        price = share_slope / shares[..., None] - np.eye(len(self.beta))
        scale = self.beta / shares - 1 if printed else price.sum(axis=-1)
        return np.concatenate([price, scale[..., None]], axis=-1)


def price_flexibilities(frame: pd.DataFrame) -> np.ndarray:
    """A table of flexibilities as an array, without its scale rows.

    Args:
        frame: A FLEXIBILITIES table that has no flexibility_problems.

    Returns:
        Percent for 1%. Axes: season, i, j.
    """
    return _grid(frame, "flexibility", season=SEASONS, price_of=CATEGORIES, quantity_of=CATEGORIES)


def fit_substitution(frame: pd.DataFrame) -> tuple[float, float]:
    """Fits the ρ of `two_stage_prices` to a table of flexibilities.

    At a given total of spending that model has fᵢⱼ = (ρ − 1)·δᵢⱼ − ρ·wⱼ. So more of a category moves its own price by
    ρ − 1 more than the others', whatever the shares. This is that gap by least squares, with an intercept for each
    season and j, and weights of 1/se². A row with no error weighs as little as the least certain of the others.

    Args:
        frame: A FLEXIBILITIES table that has no flexibility_problems.

    Returns:
        ρ and its standard error, which grows with the misfit.
    """
    axes = {"season": SEASONS, "price_of": CATEGORIES, "quantity_of": CATEGORIES}
    flexibility = price_flexibilities(frame)
    error = _grid(frame, "se", **axes).astype(float) if "se" in frame else np.zeros(flexibility.shape)
    known = error > 0
    weight = np.where(known, error, error[known].max() if known.any() else 1.0) ** -2.0

    def about_intercept(values: np.ndarray) -> np.ndarray:
        return values - np.average(values, axis=1, weights=weight, keepdims=True)

    own = about_intercept(np.broadcast_to(np.eye(len(CATEGORIES)), flexibility.shape))
    response = about_intercept(flexibility)
    information = (weight * own**2).sum()
    gap = (weight * own * response).sum() / information
    degrees_of_freedom = flexibility.size - len(SEASONS) * len(CATEGORIES) - 1
    misfit = (weight * (response - gap * own) ** 2).sum() / degrees_of_freedom
    return float(1 + gap), float(np.sqrt(misfit / information))


def two_stage_prices(
    quantity: np.ndarray,
    base_quantity: np.ndarray,
    base_price: np.ndarray,
    substitution: float,
    total_flexibility: float,
) -> np.ndarray:
    """Prices when the whole catch sets what is spent on crab, and the categories then share that out.

        Q = (Σⱼ wⱼ·(qⱼ/q⁰ⱼ)^ρ)^(1/ρ)     pᵢ = p⁰ᵢ·(qᵢ/q⁰ᵢ)^(ρ−1)·Q^(1+φ−ρ)     revenue = base revenue·Q^(1+φ)

    Revenue rises with every quantity. A category with no base quantity sells at its base price, outside Q.

    Args:
        quantity: q, with categories on the last axis, in any unit.
        base_quantity: q⁰, in the same unit. It broadcasts against q.
        base_price: p⁰, the prices at q⁰, with its axes.
        substitution: ρ, above 0 and at most 1, at which the categories are perfect substitutes.
        total_flexibility: φ, above −1: the percent change in every price for 1% more of every category.

    Returns:
        Prices in the unit of p⁰, with the axes of q. NaN where none is sold of a category that has a base quantity.
    """
    has_base, spending = base_quantity > 0, base_price * base_quantity
    share = np.divide(spending, spending.sum(axis=-1, keepdims=True), out=np.zeros(spending.shape), where=has_base)
    ratio = np.divide(quantity, base_quantity, out=np.zeros(quantity.shape), where=has_base)
    appeal = ratio**substitution
    index = (share * appeal).sum(axis=-1, keepdims=True)  # Q^ρ
    level = np.power(index, (1 + total_flexibility) / substitution - 1, out=np.zeros(index.shape), where=index > 0)
    response = np.divide(appeal * level, ratio, out=np.full(ratio.shape, np.nan), where=ratio > 0)
    return base_price * np.where(has_base, response, 1.0)


def coefficient_frame(estimates: np.ndarray, errors: np.ndarray) -> pd.DataFrame:
    """Lays coefficients out as a table.

    Args:
        estimates: For quantities in pounds. Axes: share equation, term.
        errors: Their standard errors, with the same axes.

    Returns:
        A COEFFICIENTS table.
    """
    return tidy({"share_of": CATEGORIES, "term": TERMS}, {"estimate": estimates, "se": errors})


def flexibility_frame(flexibilities: np.ndarray, errors: np.ndarray, demonstration: bool = False) -> pd.DataFrame:
    """Lays flexibilities out as a table.

    Args:
        flexibilities: Percent for 1%. Axes: season, i, and j followed by the scale.
        errors: Their standard errors, with the same axes.
        demonstration: Whether they come from no real market.

    Returns:
        A FLEXIBILITIES table.
    """
    axes = {"season": SEASONS, "price_of": CATEGORIES, "quantity_of": (*CATEGORIES, SCALE)}
    return tidy(axes, {"flexibility": flexibilities, "se": errors}).assign(demonstration=demonstration)


def coefficient_problems(table: Table) -> Iterator[Problem]:
    """Checks that a table has every coefficient.

    Args:
        table: One that was read as COEFFICIENTS.

    Returns:
        The problems, if any.
    """
    return _absent_rows(table, share_of=CATEGORIES, term=TERMS)


def flexibility_problems(table: Table) -> Iterator[Problem]:
    """Checks that a table has every price flexibility, of a credible size. The scale rows may be left out.

    Args:
        table: One that was read as FLEXIBILITIES.

    Returns:
        The problems, if any.
    """
    yield from _absent_rows(table, season=SEASONS, price_of=CATEGORIES, quantity_of=CATEGORIES)
    sizes = table.frame["flexibility"].abs().where(table.frame["quantity_of"] != SCALE, 0).to_numpy()
    if sizes.max() > LARGEST_FLEXIBILITY:
        yield table.problem(
            f"found {number(table.frame['flexibility'].iloc[sizes.argmax()])}, but beyond ±{LARGEST_FLEXIBILITY} a "
            "flexibility gives absurd prices; write -0.6 for a fall of 0.6% for each 1% more crab",
            int(sizes.argmax()),
            "flexibility",
        )


def _grid(frame: pd.DataFrame, column: str, **axes: Sequence[str]) -> np.ndarray:
    values = dict(zip(_keys(frame, axes), frame[column].tolist(), strict=True))
    return np.reshape([values[key] for key in product(*axes.values())], [len(names) for names in axes.values()])


def _keys(frame: pd.DataFrame, axes: dict[str, Sequence[str]]) -> Iterator[tuple[str, ...]]:
    return zip(*(frame[name].tolist() for name in axes), strict=True)


def _absent_rows(table: Table, **axes: Sequence[str]) -> Iterator[Problem]:
    present = set(_keys(table.frame, axes))
    if absent := ["/".join(key) for key in product(*axes.values()) if key not in present]:
        yield table.problem(f"no row for {listing(absent, 6)}; give one for every {'/'.join(axes)}")
