"""How uncertain an input is: the range from which `fishsim sensitivity` draws it."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from fishsim.core.wording import number

Provenance = Literal["published", "derived", "assumed"]
Form = Literal["uniform", "triangular", "normal", "lognormal", "values", "factor", "standard_errors"]
Number = Annotated[float, Field(strict=True)]

# For each form, the fields that it needs and those that it may add.
_FORMS: dict[Form, tuple[set[str], set[str]]] = {
    "uniform": ({"low", "high"}, set()),
    "triangular": ({"low", "mode", "high"}, set()),
    "normal": ({"sd"}, {"mean", "low", "high"}),
    "lognormal": ({"log_sd"}, {"median", "low", "high"}),
    "values": ({"values"}, set()),
    "factor": ({"factor"}, set()),
    "standard_errors": ({"standard_errors"}, set()),
}
ALLOWED_FORMS = (
    "{low, high}, {low, mode, high}, {mean, sd}, {median, log_sd}, {values: [...]}, {factor: {...}} or standard_errors"
)


class Range(BaseModel):
    """The values that an input might take. It has the same fields in Python as under `uncertain` in a config.

    Attributes:
        low: With `high`, a uniform range. It also cuts a normal or lognormal one short.
        high: The upper end.
        mode: With `low` and `high`, the peak of a triangular range.
        mean: The centre of a normal range; by default the key's own value, or 1 for a factor.
        sd: Its standard deviation. The range is cut at the key's bounds.
        median: The centre of a lognormal range; by default the key's own value, or 1 for a factor.
        log_sd: The standard deviation of its logarithm.
        values: Equally likely values, of any kind that the key takes.
        factor: The range of one multiplier of a table's column, a number, or every number in a list or mapping.
        standard_errors: For a table, each column of estimates with its column of errors: `{"estimate": "se"}`.
        origin: Whether the range is published, derived or assumed.
        source: Where it is printed, how it was derived, or why it was assumed.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    low: Number | None = None
    mode: Number | None = None
    high: Number | None = None
    mean: Number | None = None
    sd: Number | None = Field(default=None, gt=0)
    median: Number | None = Field(default=None, gt=0)
    log_sd: Number | None = Field(default=None, gt=0)
    values: list[Any] | None = Field(default=None, min_length=2)
    factor: "Range | None" = None
    standard_errors: dict[str, str] | None = Field(default=None, min_length=1)
    origin: Provenance = "assumed"
    source: str = ""

    @property
    def form(self) -> Form:
        given = {name for name, value in self if value is not None} - {"origin", "source"}
        for form, (needed, optional) in _FORMS.items():
            if needed <= given <= needed | optional:
                return form
        raise ValueError(f"found {{{', '.join(sorted(given))}}}, but a range is one of {ALLOWED_FORMS}")

    def __str__(self) -> str:
        """The range in words, without its origin."""
        low, mode, high, mean, sd, median, log_sd = (
            "" if value is None else number(value)
            for value in (self.low, self.mode, self.high, self.mean, self.sd, self.median, self.log_sd)
        )
        cut = (f", at least {low}" if low else "") + (f", at most {high}" if high else "")
        return {
            "uniform": f"{low} to {high}",
            "triangular": f"{low} to {high}, likeliest {mode}",
            "normal": f"normal, {f'mean {mean}, ' if mean else ''}sd {sd}{cut}",
            "lognormal": f"lognormal, {f'median {median}, ' if median else ''}log sd {log_sd}{cut}",
            "values": f"one of {', '.join(map(str, self.values or ()))}",
            "factor": f"a factor, {self.factor}",
            "standard_errors": "each estimate by its standard error",
        }[self.form]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        form = self.form
        if self.low is not None and self.high is not None:
            if self.low >= self.high:
                raise ValueError(f"low ({self.low:g}) must be below high ({self.high:g})")
            if self.mode is not None and not self.low <= self.mode <= self.high:
                raise ValueError(f"mode ({self.mode:g}) must lie from low ({self.low:g}) to high ({self.high:g})")
        if self.factor and self.factor.form in ("factor", "standard_errors"):
            raise ValueError("a factor is a range of numbers, such as {factor: {low: 0.5, high: 2}}")
        if self.origin != "assumed" and not self.source:
            raise ValueError(f"a {self.origin} {form} range needs its source")
        return self


Uncertain = Range | Mapping[str, Range | None] | None
"""A key's own range, or the ranges of what it holds by dotted name. None there removes an inner key's own range."""


def as_notes(uncertain: Uncertain) -> dict[str, Any]:
    """Declared ranges as plain data for a field's notes, by name within the key. The key itself is ""."""
    by_name = {"": uncertain} if isinstance(uncertain, Range) else uncertain or {}
    return {name: spread and spread.model_dump(exclude_defaults=True) for name, spread in by_name.items()}
