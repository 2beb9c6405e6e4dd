"""An agency's own codes on its fish tickets."""

from collections.abc import Iterable
from typing import Self

from pydantic import model_validator

from fishsim.core.config import Section
from fishsim.core.errors import Problem, refuse


class TicketCodes(Section):
    """A section whose every key lists the codes that stand for it, in any letter case."""

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        owners = self.by_code()
        refuse(
            Problem(f"'{code}' is also under {owners[code.casefold()]}; list it once", name)
            for name, codes in self
            for code in codes
            if owners[code.casefold()] != name
        )
        return self

    def unmatched(self, on_tickets: Iterable[str]) -> list[str]:
        """The codes that the user has listed, and that no ticket has. A default code is never among them.

        Args:
            on_tickets: The codes that the tickets hold.
        """
        found = {code.casefold() for code in on_tickets}
        return [
            code
            for name, codes in self
            for code in codes
            if code.casefold() not in found and code not in type(self).model_fields[name].default
        ]

    def by_code(self) -> dict[str, str]:
        """The key that each code stands for, by the code in lower case."""
        return {code.casefold(): name for name, codes in self for code in codes}
