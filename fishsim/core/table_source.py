"""How a config names a table."""

from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from fishsim.core.shipped import CONFIGS

DecimalMark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]


class TableSource(BaseModel):
    """A table's file, and how to read it."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    path: str = Field(description="CSV, TSV, xlsx or Parquet file, relative to the config that names it")
    sheet: str | None = Field(default=None, description="Worksheet of an xlsx file")
    columns: dict[str, str] = Field(
        default={}, description="The file's own header for each of our columns that it renames"
    )
    decimal: DecimalMark | None = Field(default=None, description="The decimal mark, if the numbers leave it open")
    date_order: DateOrder | None = Field(
        default=None, description="The order of day, month and year, if the dates leave it open"
    )
    encoding: str | None = Field(
        default=None, description="Encoding of a text file that is not Unicode or Windows-1252, such as cp1250"
    )
    name: str | None = Field(
        default=None, description="What results and reports call the table; by default its path as typed"
    )
    sha256: str | None = Field(default=None, description="Refuse the file unless it has this hash")

    @field_validator("encoding")
    @classmethod
    def _known(cls, encoding: str | None) -> str | None:
        try:
            "a".encode(encoding or "utf-8")
        except (LookupError, ValueError):
            raise ValueError(f"found '{encoding}', but it must be an encoding such as utf-8 or cp1250") from None
        return encoding


def shipped(file_name: str, beside: str | None = None) -> TableSource:
    """A default table, which `fishsim init` copies for the user to edit.

    Args:
        file_name: The table's file.
        beside: A plug-in passes `__file__`, for a table in its module's folder. By default, fishsim's configs/data.
    """
    folder = Path(beside).resolve().parent if beside else CONFIGS / "data"
    return TableSource(path=str(folder / file_name), name=f"data/{Path(file_name).name}")
