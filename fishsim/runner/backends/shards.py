"""A share of a study's parts, for a separate process."""

import re
from dataclasses import dataclass

from fishsim.core.errors import InputError


@dataclass(frozen=True)
class Shard:
    index: int
    count: int

    @classmethod
    def parse(cls, text: str) -> "Shard":
        match = re.fullmatch(r"(\d{1,6})/(\d{1,6})", text.strip())
        if not match or int(match[1]) >= int(match[2]):
            raise InputError(f"--shard takes I/N with I from 0 to N-1, such as 0/4, not '{text}'")
        return cls(int(match[1]), int(match[2]))

    def __str__(self) -> str:
        return f"{self.index}/{self.count}"

    @property
    def name(self) -> str:
        return f"shard-{self.index}-of-{self.count}"

    def parts(self, total: int) -> range:
        return range(self.index, total, self.count)
