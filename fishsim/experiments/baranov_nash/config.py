"""The config of baranov_nash: its keys, and the one check that needs the fishery laid out as arrays."""

from typing import Self

from pydantic import model_validator

from fishsim.experiments.baranov_nash.fishery import build_fishery
from fishsim.experiments.baranov_nash.keys import Keys
from fishsim.plugin import refuse


class AllocationConfig(Keys):
    @model_validator(mode="after")
    def _has_a_finite_answer(self) -> Self:
        refuse(build_fishery(self).endless_problems())
        return self
