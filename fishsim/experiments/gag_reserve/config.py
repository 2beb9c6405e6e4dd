"""The keys and input table of gag_reserve."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import ValidationError, ValidatorFunctionWrapHandler, WrapValidator, model_validator

from fishsim.experiments.gag_reserve.demonstration import Simulation, simulated_series
from fishsim.experiments.gag_reserve.series import Series, observed_series
from fishsim.plugin import (
    Column,
    Config,
    InputError,
    Section,
    Streams,
    Table,
    TableSpec,
    assumed,
    number,
    published,
    section,
    setting,
)

DATA = TableSpec(
    Column("period", "Year, other number or date; evenly spaced, apart from gaps", kind="number_or_date"),
    Column("harvest", "Catch in the period, in any unit; empty if unknown", missing=True, minimum=0, maximum=1e18),
    Column("effort", "Effort in the period, in any unit; empty if unknown", missing=True, minimum=0, maximum=1e18),
    Column("reserve", "1 while there is a reserve, and 0 otherwise", kind="boolean", required=False),
    key=("period",),
)

AUTOMATIC_BOUNDS = {
    "simulated": {"r": (0.0, 1.0), "alpha": (0.0, 1.0), "gamma1": (1.0, 2.0), "gamma2": (0.5, 1.0)},
    "observed": {"r": (0.0, 2.0), "alpha": (0.0, 2.0), "gamma1": (0.1, 5.0), "gamma2": (0.1, 5.0)},
}


def _bounds(most: float, form: str) -> WrapValidator:
    def check(given: Any, validate: ValidatorFunctionWrapHandler) -> Any:
        try:
            bounds = validate(given)
        except ValidationError:
            raise InputError(f"found {given!r}, but a prior is {form}") from None
        if bounds == "auto":
            return bounds
        if isinstance(bounds, float):
            if not 0 < bounds <= most:
                ceiling = f" and at most {number(most)}" if math.isfinite(most) else ""
                raise InputError(f"found {number(bounds)}, but a fixed value must be above 0{ceiling}")
            return bounds
        low, high = bounds[0], math.inf if bounds[1] is None else bounds[1]
        if low >= high:
            raise InputError(
                f"the low bound, {number(low)}, is not below the high bound, {number(high)}; write [low, high]"
            )
        if low < 0:
            raise InputError(f"the low bound is {number(low)}, but this parameter cannot be negative; use 0 or more")
        if high > most:
            raise InputError(f"the high bound is {number(high)}; use {number(most)} or less")
        return bounds

    return WrapValidator(check)


_TWO_NUMBERS = "auto or [low, high], with two numbers, or one fixed value; only q and k may have no upper bound"
Bounds = Annotated[float | tuple[float, float] | Literal["auto"], _bounds(100, _TWO_NUMBERS)]
ExponentBounds = Annotated[float | tuple[float, float] | Literal["auto"], _bounds(5, _TWO_NUMBERS)]
OpenBounds = Annotated[
    float | tuple[float, float | None],
    _bounds(math.inf, "a fixed value, [low, high], or [low, null] for no upper bound"),
]


def _automatic(name: str, description: str) -> Any:
    simulated, observed = ("[{:g}, {:g}]".format(*bounds[name]) for bounds in AUTOMATIC_BOUNDS.values())
    return assumed("auto", f"{description}; auto is {observed} with data, and equation 12's {simulated} without")


class Priors(Section):
    r: Bounds = _automatic("r", "Intrinsic growth per period")
    q: OpenBounds = published((0.0, None), "Catchability, in the data's units; null is no bound", source="equation 12")
    k: OpenBounds = published((0.0, None), "r/(qK), in the data's units; null is no bound", source="equation 12")
    alpha: ExponentBounds = _automatic("alpha", "Elasticity of harvest to effort")
    gamma1: Bounds = _automatic("gamma1", "The reserve's factor on growth")
    gamma2: Bounds = _automatic("gamma2", "The reserve's factor on catchability")


class GagConfig(Config):
    data: Annotated[Table, DATA] | None = setting(None, "Harvest and effort by period; simulated when absent")
    sampler: Literal["collapsed", "gibbs"] = setting("collapsed", "collapsed, or the paper's slower gibbs")
    chains: int = setting(4, "Chains, each from a start of its own", ge=1, le=1000)
    draws: int = setting(10_000, "Draws of each chain, after the burn-in", ge=10, le=10**10)
    burn_in: int = setting(5000, "Iterations that tune each chain, and are left out", ge=0, le=10**10)
    most_stored: int = setting(
        100_000, "A chain with more draws is thinned evenly, to this or fewer", ge=100, le=10**10
    )
    priors: Priors = section(Priors, "Uniform priors, each as [low, high]; one number fixes a parameter")
    sigma: float | None = setting(
        None, "Standard deviation of the error in harvest, if known; estimated when absent", ge=1e-18, le=1e18
    )
    noise_check: bool = setting(True, "Whether data also get a quick fit that allows for noise and seasons")
    simulation: Simulation = section(Simulation, "The truth behind the simulated data; unused with data")

    @property
    def stored(self) -> range:
        """The draws of a chain that are stored and summarized."""
        return range(0, self.draws, math.ceil(self.draws / self.most_stored))

    @property
    def has_reserve(self) -> bool:
        return self.data is None or "reserve" in self.data.contents

    @property
    def bounds(self) -> dict[str, tuple[float, float]]:
        """The prior of each parameter in the fit but σ, in the order of PARAMETERS. A fixed one has equal bounds."""
        automatic = AUTOMATIC_BOUNDS["simulated" if self.data is None else "observed"]
        bounds = {}
        for name, given in self.priors:
            if name.startswith("gamma") and not self.has_reserve:
                continue
            if given == "auto":
                bounds[name] = automatic[name]
            elif isinstance(given, float):
                bounds[name] = given, given
            else:
                bounds[name] = given[0], math.inf if given[1] is None else given[1]
        return bounds

    @property
    def fixed(self) -> set[str]:
        return {name for name, (low, high) in self.bounds.items() if low == high}

    @property
    def checks_noise(self) -> bool:
        return self.noise_check and self.data is not None

    def series(self) -> Series:
        if self.data is None:
            return simulated_series(self.simulation, Streams(self.seed))
        return observed_series(self.data)

    def idle_keys(self) -> dict[str, str]:
        """The keys that have no effect on this run, and why."""
        if self.data is None:
            return {"noise_check": "only a table given as data is checked"}
        idle = {"simulation": "there are data; use priors to say what is known of them"}
        if not self.has_reserve:
            idle |= dict.fromkeys(("priors.gamma1", "priors.gamma2"), "the data have no column reserve")
        return idle

    def unused_keys(self) -> set[str]:
        return set(self.idle_keys())

    @model_validator(mode="after")
    def _series_can_be_fitted(self) -> Self:
        self.series()
        return self
