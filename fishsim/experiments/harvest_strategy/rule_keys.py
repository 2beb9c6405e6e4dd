"""The keys of one harvest rule."""

from collections.abc import Iterator
from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from fishsim.plugin import InputError, Problem, Section, assumed, listing, number, published, refuse, required

Kind = Literal["constant_f", "constant_catch", "ramp", "index_slope", "ices_rb", "dbsra", "function"]

_TARGETS = ("f", "spr", "f_over_fmsy")
_CATCHES = ("catch", "catch_over_msy")
_BUFFER = ("buffer", "p_star", "sigma", "assessed_in")
_EVERY_RULE = ("rule", "interval", "max_change")
KEYS: dict[Kind, tuple[str, ...]] = {
    "constant_f": _TARGETS,
    "constant_catch": _CATCHES,
    "ramp": (*_TARGETS, "threshold", "cutoff", "applies_to", *_BUFFER),
    "index_slope": ("gain", "slope_years", "starting_advice"),
    "ices_rb": ("multiplier", "starting_advice"),
    "dbsra": _BUFFER,
    "function": ("function", "starting_advice"),
}
"""The keys that each kind of rule takes, beside those of every rule."""
_NEEDS_ONE_OF = {"constant_f": _TARGETS, "ramp": _TARGETS, "constant_catch": _CATCHES, "function": ("function",)}


class Rule(Section):
    rule: Kind = required("The kind of rule")
    interval: int | None = assumed(None, "Years between advice; null is the run's interval", unit="years", ge=1, le=100)
    max_change: float | None = assumed(
        None, "Greatest change in advice from one year to the next, as a share", ge=0, le=10
    )

    f: float | None = assumed(None, "constant_f, ramp: the target F", unit="per year", ge=0, le=5)
    spr: float | None = assumed(None, "constant_f, ramp: or the spawning per recruit that it leaves", gt=0, le=1)
    f_over_fmsy: float | None = assumed(None, "constant_f, ramp: or its multiple of F_MSY", ge=0, le=100)

    catch: float | None = assumed(None, "constant_catch: the catch", unit="t", ge=0, le=1e12)
    catch_over_msy: float | None = assumed(None, "constant_catch: or its multiple of MSY", ge=0, le=100)

    threshold: float = published(0.4, "ramp: depletion below which advice is cut", source="equation 2.8", gt=0, le=1)
    cutoff: float = published(0.1, "ramp: depletion at which advice is zero", source="equation 2.8", ge=0, lt=1)
    applies_to: Literal["f", "catch"] = assumed("f", "ramp: what the ramp and the buffer cut")

    buffer: float = assumed(1.0, "ramp, dbsra: the share of the limit that is advised", ge=0, le=10)
    p_star: float | None = assumed(None, "ramp, dbsra: or the chance of overfishing that sets it", gt=0, le=0.5)
    sigma: float = assumed(
        0.5, "With p_star: σ of the limit; 0.5, 1 or 2 by the stock's category", source="category 1", ge=0, le=5
    )
    assessed_in: int | None = assumed(
        None, "With p_star: σ grows from this year on; null starts it anew with each advice", ge=0, le=9999
    )

    gain: float = assumed(0.4, "index_slope: how strongly advice follows the slope", unit="years", ge=0, le=100)
    slope_years: int = assumed(5, "index_slope: years of the index that are fitted", unit="years", ge=2, le=20)
    multiplier: float = assumed(0.5, "ices_rb: the precautionary multiplier", source="ICES's own", gt=0, le=10)
    starting_advice: float | None = assumed(
        None,
        "index_slope, ices_rb, function: advice before the first year; null is the last catch",
        unit="t",
        gt=0,
        le=1e12,
    )

    function: str | None = assumed(None, "function: its name in own_rules")

    @field_validator("function", mode="before")
    @classmethod
    def _is_a_name(cls, given: Any) -> Any:
        if callable(given):
            raise InputError("this key takes the function's name; give the function itself under own_rules")
        return given

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        refuse(self._problems())
        return self

    def unused_keys(self) -> set[str]:
        """Those of other kinds of rule, and of the other way to set a buffer."""
        unused = set(type(self).model_fields) - {*_EVERY_RULE, *KEYS[self.rule]}
        return unused | ({"sigma", "assessed_in"} if self.p_star is None else {"buffer"})

    def _problems(self) -> Iterator[Problem]:
        for key in sorted(self.unused_keys()):
            if getattr(self, key) == type(self).model_fields[key].default:
                continue
            if key not in KEYS[self.rule]:
                yield Problem(f"has no effect on {self.rule}, which takes {listing(KEYS[self.rule])}; remove it", key)
            elif key == "buffer":
                yield Problem("p_star sets the buffer too; remove one, or set p_star to null", key)
            else:
                yield Problem("has no effect without p_star; add that, or remove this", key)
        choices = _NEEDS_ONE_OF.get(self.rule, ())
        given = [key for key in choices if getattr(self, key) is not None]
        if choices and len(given) != 1:
            found = f"found {listing(given)}; set the others to null" if given else "found none"
            yield Problem(f"{self.rule} needs exactly one of {', '.join(choices)}, but {found}", "rule")
        if self.cutoff >= self.threshold:
            yield Problem(
                f"{number(self.cutoff)} is not below threshold ({number(self.threshold)}); lower it", "cutoff"
            )
