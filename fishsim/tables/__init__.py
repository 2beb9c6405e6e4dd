"""Input tables: declared by an experiment, read by one reader."""

from fishsim.core.input_table import Table
from fishsim.core.table_source import TableSource, shipped
from fishsim.tables.spec import TableSpec

__all__ = ["Table", "TableSource", "TableSpec", "shipped"]
