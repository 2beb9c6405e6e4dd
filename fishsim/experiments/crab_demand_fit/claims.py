"""The paper's sales are not public. So we check that the fit recovers what we simulated, and that its tables agree."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np

from fishsim.experiments.crab_demand_fit.config import DATA, SIMULATED
from fishsim.experiments.crab_demand_fit.market import Market
from fishsim.experiments.crab_demand_fit.model import STARTS, iterate
from fishsim.fisheries import crab_market
from fishsim.fisheries.crab_market import CATEGORIES, SCALE, SEASONS, TERMS, DemandSystem
from fishsim.plugin import Claim, Gap, Run, about, above, below, exactly, tidy

_SIMULATED = "The default data are simulated from Table A.1."
_TABLE_A1 = {
    ("male_1", "gamma_male_1"): 0.233,
    ("male_2", "gamma_male_2"): 0.039,
    ("female", "gamma_female"): 0.155,
    ("soft_peeler", "gamma_soft_peeler"): 0.134,
    ("mixed", "gamma_mixed"): 0.024,
    ("male_1", "beta"): -0.066,
    ("soft_peeler", "beta"): 0.090,
}
"""Each category's response to its own quantity, and the two large responses to the index."""
_MISPRINTS = {("fall", "male_2", "male_2"): (-0.448, 0.052), ("spring", "soft_peeler", "male_1"): (-1.185, 0.313)}
"""The two cells of Table 3 that the shipped table mends, as printed, with their errors."""
_MALE_1, _MIXED = CATEGORIES.index("male_1"), CATEGORIES.index("mixed")


def _fitted(run: Run) -> DemandSystem:
    return DemandSystem.from_frame(run().summary["coefficients"])


@cache
def _fitted_to_mislabelled_sales() -> DemandSystem:
    """The wrong input: each category's sales are entered under the name of the one two places on."""
    sales = DATA.read(SIMULATED).frame
    wrong_names = dict(zip(CATEGORIES, np.roll(CATEGORIES, -2), strict=True))
    market = Market.from_sales(sales.assign(category=sales["category"].map(wrong_names)), "date")
    return iterate(market, STARTS[0], _MIXED, 200).system


def _coefficient(category: str, term: str, system: DemandSystem) -> float:
    return system.coefficients[CATEGORIES.index(category), TERMS.index(term)]


def _scale(category: str, pick: Callable[[np.ndarray], float], system: DemandSystem) -> float:
    """Equation 7, at each season's mean quantities."""
    typical = Market.from_sales(DATA.read(SIMULATED).frame, "date").typical_log_quantity
    flexibilities = system.flexibilities(typical, np.arange(len(SEASONS)), printed=True)
    return pick(flexibilities[:, CATEGORIES.index(category), -1])


def _recovered() -> Iterator[Claim]:
    def claim(text: str, source: str, published: Any, statistic: Callable[[DemandSystem], float]) -> Claim:
        return Claim(
            text,
            source,
            published,
            compute=lambda run: statistic(_fitted(run)),
            calibrated=_SIMULATED,
            evidence="simulation",
            finding="The fit recovers the demand system that its sales were simulated from",
            refuted_by=lambda run: statistic(_fitted_to_mislabelled_sales()),
        )

    for (category, term), value in _TABLE_A1.items():
        yield claim(
            f"{term} in the share of {category}", "Table A.1", about(value), partial(_coefficient, category, term)
        )
    yield claim(
        "Highest scale flexibility of male_1, a necessity", "Table 3", below(-1), partial(_scale, "male_1", max)
    )
    yield claim(
        "Lowest scale flexibility of soft_peeler, a luxury", "Table 3", above(-1), partial(_scale, "soft_peeler", min)
    )


def _table_3() -> tuple[np.ndarray, np.ndarray]:
    """As printed: the flexibilities and their errors. Axes: season, i, and j followed by the scale."""
    table = crab_market.FLEXIBILITIES.read(crab_market.PUBLISHED_FLEXIBILITIES).frame
    cells = table.set_index(["season", "price_of", "quantity_of"])[["flexibility", "se"]]
    for cell, as_printed in _MISPRINTS.items():
        cells.loc[cell] = as_printed
    in_order = tidy({"season": SEASONS, "price_of": CATEGORIES, "quantity_of": (*CATEGORIES, SCALE)}, {})
    flexibility, error = in_order.join(cells, on=list(in_order))[["flexibility", "se"]].to_numpy().T
    shape = len(SEASONS), len(CATEGORIES), -1
    return flexibility.reshape(shape), error.reshape(shape)


def _cells_that_disagree(transposed: bool, run: Run) -> int:
    """How many of Table 3's price flexibilities are over two of their errors from what Table A.1 implies.

    The shares and quantities are not printed. Equation 7 gives the shares, and the row of #1 males gives the slopes of
    ln Q. Equation 6 then predicts the other four rows. The wrong input is Table A.1 with γ `transposed`.
    """
    system = DemandSystem.from_frame(crab_market.COEFFICIENTS.read(crab_market.PUBLISHED_COEFFICIENTS).frame)
    gamma = system.gamma.T if transposed else system.gamma
    flexibility, error = _table_3()
    price, scale = flexibility[..., :-1] + np.eye(len(CATEGORIES)), flexibility[..., -1]
    shares = system.beta / (1 + scale)
    shares[:, _MIXED] = gamma[_MIXED, _MIXED] / price[:, _MIXED, _MIXED]  # its β is zero, so equation 7 cannot tell
    index_slope = (price[:, _MALE_1] * shares[:, [_MALE_1]] - gamma[_MALE_1]) / system.beta[_MALE_1]
    implied = (gamma + system.beta[:, None] * index_slope[:, None, :]) / shares[..., None]
    return int((abs(implied - price) > 2 * error[..., :-1]).sum())


CLAIMS = (
    *_recovered(),
    Claim(
        "Flexibilities that do not follow from Table A.1 and equations 6 and 7",
        "Table 3",
        exactly(0),
        partial(_cells_that_disagree, False),
        gap=Gap(
            2,
            "Two are misprints, which the shipped table mends: #2 males' own flexibility in fall repeats summer's, and "
            "that of soft crabs against #1 males in spring is evidently -0.185, not -1.185.",
        ),
        evidence="arithmetic",
        refuted_by=partial(_cells_that_disagree, True),
    ),
)
