"""Problems that an option would mend, and the lines of YAML that give it."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from fishsim.core.errors import Problem
from fishsim.core.table_source import TableSource
from fishsim.core.wording import listing, visible

_MOST_CHOICES = 25
_OF_OUR_WORDS = ("across", "units", "withheld")
"""Options whose values need no quotes."""


@dataclass(frozen=True)
class Advice(Problem):
    """A problem, with the value of one option that mends it. A mapping is merged into what the option holds."""

    option: str = ""
    value: Any = field(default=None, compare=False)
    remark: str = ""
    """What the user must know or choose. It becomes a comment on the line."""

    def followed(self, source: TableSource) -> TableSource:
        options = source.model_dump()
        value = options[self.option] | self.value if isinstance(self.value, dict) else self.value
        return TableSource.model_validate(options | {self.option: value})

    def as_note(self, source: TableSource) -> str:
        """As a warning, where the table can be read without it."""
        line = option_line(self.option, self.followed(source).model_dump()[self.option])
        remark = f" ({self.remark})" if self.remark else ""
        return f"{self.message}. To mend it, write `{line}` in the table's options{remark}."


def lines_to_paste(source: TableSource, followed: Iterable[Advice]) -> Problem:
    """`source` holds the options once all the advice has been followed."""
    remarks: dict[str, list[str]] = {}
    for advice in followed:
        remarks.setdefault(advice.option, []).append(advice.remark)
    lines = ["put these lines under the table's key, beside `path: ...` and in place of any of the same name:"]
    for option, value in source.model_dump().items():
        if option in remarks:
            comment = "; ".join(dict.fromkeys(filter(None, remarks[option])))
            lines.append(f"  {option_line(option, value)}" + (f"  # {comment}" if comment else ""))
    return Problem("\n".join(lines))


def option_line(option: str, value: Any) -> str:
    return f"{option}: {_yaml(value, bare=option in _OF_OUR_WORDS)}"


def choices(names: Iterable[str]) -> str:
    """Values found in a file, each as it may be pasted."""
    return listing(map(_yaml, names), _MOST_CHOICES)


def one_or_list(names: list[Any]) -> Any:
    return names[0] if len(names) == 1 else names


def as_list(given: Any) -> list[Any]:
    return given if isinstance(given, list) else [given]


def _yaml(value: Any, bare: bool = False) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{_yaml(key, bare=_is_plain_key(key))}: {_yaml(item, bare)}" for key, item in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_yaml, value))}]"
    return value if bare else visible(json.dumps(value, ensure_ascii=False))


def _is_plain_key(key: str) -> bool:
    is_yaml_word = key.lower() in ("null", "true", "false", "yes", "no", "on", "off")
    return bool(re.fullmatch(r"[A-Za-z]\w*", key)) and not is_yaml_word
