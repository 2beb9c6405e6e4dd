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
    """In every method, `log_quantity` has categories on its last axis, and `season` has the axes before that."""

    coefficients: np.ndarray
    """Axes: share equation (i), term (as in TERMS)."""

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> Self:
        """From a COEFFICIENTS table that has no coefficient_problems."""
        return cls(_grid(frame, "estimate", share_of=CATEGORIES, term=TERMS))

    @classmethod
    def adding_up(cls, others: np.ndarray, dropped: int) -> Self:
        """From all equations but one, which follows from shares summing to 1: α sums to 1, and each other term to 0."""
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
        """αᵢ + λᵢₘ."""
        alpha, _, spring, summer = self.coefficients.T[:4]
        return np.stack([alpha + spring, alpha + summer, alpha])[np.asarray(season)]

    def log_index(self, log_quantity: np.ndarray, season: ArrayLike) -> np.ndarray:
        """Equation 5, with α₀ = 0: ln Q = Σⱼ (αⱼ + λⱼₘ) ln qⱼ + ½ Σᵢ Σⱼ γᵢⱼ ln qᵢ ln qⱼ."""
        return ((self.intercepts(season) + log_quantity @ self.gamma.T / 2) * log_quantity).sum(axis=-1)

    def shares(self, log_quantity: np.ndarray, season: ArrayLike) -> np.ndarray:
        """Equation 4: wᵢ = αᵢ + λᵢₘ + Σⱼ γᵢⱼ ln qⱼ + βᵢ ln Q."""
        index = self.log_index(log_quantity, season)[..., None]
        return self.intercepts(season) + log_quantity @ self.gamma.T + self.beta * index

    def flexibilities(
        self, log_quantity: np.ndarray, season: ArrayLike, shares: np.ndarray | None = None, printed: bool = False
    ) -> np.ndarray:
        """∂ ln(wᵢ/qᵢ) / ∂ ln qⱼ, at the system's own shares unless given others. Last axes: i, then j and the scale.

        Equations 6 and 7 as `printed` are these derivatives only where γ is symmetric and homogeneous.
        """
        shares = self.shares(log_quantity, season) if shares is None else shares
        index_slope = self.intercepts(season) + log_quantity @ (
            self.gamma if printed else (self.gamma + self.gamma.T) / 2
        )
        share_slope = self.gamma + self.beta[:, None] * index_slope[..., None, :]
        price = share_slope / shares[..., None] - np.eye(len(self.beta))
        scale = self.beta / shares - 1 if printed else price.sum(axis=-1)
        return np.concatenate([price, scale[..., None]], axis=-1)


def price_flexibilities(frame: pd.DataFrame) -> np.ndarray:
    """From a FLEXIBILITIES table that has no flexibility_problems. Axes: season, i, j."""
    return _grid(frame, "flexibility", season=SEASONS, price_of=CATEGORIES, quantity_of=CATEGORIES)


def coefficient_frame(estimates: np.ndarray, errors: np.ndarray) -> pd.DataFrame:
    """A COEFFICIENTS table, from arrays with the axes of DemandSystem.coefficients."""
    return tidy({"share_of": CATEGORIES, "term": TERMS}, {"estimate": estimates, "se": errors})


def flexibility_frame(flexibilities: np.ndarray, errors: np.ndarray, demonstration: bool = False) -> pd.DataFrame:
    """A FLEXIBILITIES table, from arrays with the axes season, i, and j followed by the scale."""
    axes = {"season": SEASONS, "price_of": CATEGORIES, "quantity_of": (*CATEGORIES, SCALE)}
    return tidy(axes, {"flexibility": flexibilities, "se": errors}).assign(demonstration=demonstration)


def coefficient_problems(table: Table) -> Iterator[Problem]:
    return _absent_rows(table, share_of=CATEGORIES, term=TERMS)


def flexibility_problems(table: Table) -> Iterator[Problem]:
    """The scale rows may be left out: prices follow from the others."""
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
