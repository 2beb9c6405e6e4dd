"""How a config names a table."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from fishsim.core.shipped import CONFIGS

DecimalMark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]
CellValue = str | bool | int | float
"""A number stays one, since YAML makes 27.1 of 27.10 and the reader must know that it may have."""
RowFilter = dict[str, CellValue | Annotated[list[CellValue], Field(min_length=1)]]


class TableSource(BaseModel):
    """A table's file, and how to read it."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        # `except` is a word of Python's, so its field has another name. No config, dump or schema shows that one.
        serialize_by_alias=True,
    )

    path: str = Field(description="CSV, TSV, workbook or Parquet file, relative to the config that names it")
    sheet: str | None = Field(default=None, description="Sheet of a workbook")
    columns: dict[str, str | Annotated[list[str], Field(min_length=1)]] = Field(
        default={}, description="The file's own header for each of our columns that it renames; a list is added up"
    )
    where: RowFilter = Field(default={}, description="Rows to keep: a value or a list for each of the file's headers")
    except_: RowFilter = Field(
        default={}, alias="except", description="Rows to leave out: those that have any of these values"
    )
    across: str | None = Field(
        default=None, description="Our column, such as year, whose values are the file's headers"
    )
    units: dict[str, str] = Field(
        default={}, description="The unit that the file gives each of our columns in, such as lb or thousand t"
    )
    sum: bool = Field(default=False, description="Add up the rows that share a key")
    withheld: Literal["zero", "missing"] | None = Field(
        default=None, description="What a code for withheld data, such as * or Conf., counts as"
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

    @field_validator("where", "except_", mode="before")
    @classmethod
    def _has_values(cls, given: Any) -> Any:
        """YAML reads {Species: SNAPPER, AMBER} as two headers, the second with no value."""
        if isinstance(given, dict) and None in given.values():
            raise ValueError('a header has no value; put quotes around a value with a comma, and write "" for empty')
        return given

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
