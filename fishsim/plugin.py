"""What an experiment may import, ours and other packages' alike. These names keep working in every later release."""

from fishsim.core.batches import in_batches
from fishsim.core.claims import Claim, Gap, Run, about, above, below, between, exactly, printed, within
from fishsim.core.columns import Column, Output, with_error
from fishsim.core.config import Config, Section, assumed, derived, published, required, section, setting
from fishsim.core.errors import InputError, Problem, RunError, refuse, suggestion
from fishsim.core.experiment import Cost, Decision, Experiment, Frames, Summary, View
from fishsim.core.plots import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PALETTE,
    SKY,
    VERMILION,
    Plot,
    band,
    legend_label,
    small_multiples,
    with_gaps,
)
from fishsim.core.quantiles import quantiles
from fishsim.core.ranges import Range
from fishsim.core.statistics import batch_means_error, mean_with_error, tidy
from fishsim.core.streams import Streams
from fishsim.core.wording import compact, count, dollars, listing, number
from fishsim.tables import Table, TableSpec, shipped
from fishsim.tables.parsed import ParsedFile
from fishsim.tables.python_code import PythonCode

__all__ = [
    "BLACK",
    "BLUE",
    "GREEN",
    "GREY",
    "ORANGE",
    "PALETTE",
    "SKY",
    "VERMILION",
    "Claim",
    "Column",
    "Config",
    "Cost",
    "Decision",
    "Experiment",
    "Frames",
    "Gap",
    "InputError",
    "Output",
    "ParsedFile",
    "Plot",
    "Problem",
    "PythonCode",
    "Range",
    "Run",
    "RunError",
    "Section",
    "Streams",
    "Summary",
    "Table",
    "TableSpec",
    "View",
    "about",
    "above",
    "assumed",
    "band",
    "batch_means_error",
    "below",
    "between",
    "compact",
    "count",
    "derived",
    "dollars",
    "exactly",
    "in_batches",
    "legend_label",
    "listing",
    "mean_with_error",
    "number",
    "printed",
    "published",
    "quantiles",
    "refuse",
    "required",
    "section",
    "setting",
    "shipped",
    "small_multiples",
    "suggestion",
    "tidy",
    "with_error",
    "with_gaps",
    "within",
]
