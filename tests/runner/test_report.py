"""The report, the terminal and `fishsim verify`."""

import csv
import json
import os
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.console import Console

import fishsim
from fishsim.core.claims import Claim, Gap, about, between, exactly, printed
from fishsim.core.columns import Column, with_error
from fishsim.core.plots import Plot
from fishsim.report import rounding
from fishsim.report.comparison import comparison_plots, zero_crossings
from fishsim.report.formatting import Shown, show_columns
from fishsim.report.labels import Labels
from fishsim.report.style import draw, render
from fishsim.report.text_table import print_table
from fishsim.runner.store.files import csv_bytes
from fishsim.runner.summaries.sweep_finding import gather_warnings, shared_limit
from tests.support import FISHSIM, command, invoke

NAMES = ["<script>alert(1)</script>", "[bold]x", "$a_b$", "$\\frac$", "=1+1", "../../up", "@x", "-2", 'é, "ü"']


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.addresses, self.texts = set(), [], []
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data.strip())


def test_users_text_stays_text():
    names = json.dumps(NAMES, ensure_ascii=False)
    done = invoke("run", "toy", "--out", "a/b/out", "--set", f"names={names}", "--set", "replicates=9")
    page = Page("a/b/out/report.html")
    assert "script" not in page.tags
    for name in NAMES:
        assert name in page.texts
        assert name in done.stdout
    assert fishsim.load("a/b/out").summary["means"]["name"].tolist() == NAMES
    with Path("a/b/out/summary/means.csv").open(encoding="utf-8-sig", newline="") as file:
        in_csv = [row["name"] for row in csv.DictReader(file)]
    assert in_csv == [f"'{name}" if name[0] in "=@-" else name for name in NAMES]
    assert all(path.is_relative_to("a/b/out") for path in Path().rglob("*") if path.is_file())


def test_figures_show_dollar_signs_as_typed():
    def width_of(text):
        drawn = []
        render(Plot("text", "", "", lambda figure: drawn.append(figure.text(0, 0, text)), 1))
        return drawn[0].get_window_extent().width

    assert width_of("$a_b$") > 1.4 * width_of("a_b")


def test_control_characters_cannot_steer_the_terminal():
    done = invoke("run", "toy", "--no-report", "--set", 'names=["\\e[2Jx"]')
    assert "\x1b" not in done.stdout
    assert "\\x1b[2Jx" in done.stdout


def test_page_is_in_order_needs_no_network_and_is_rebuilt_from_the_folder_alone():
    Path("weights.csv").write_text("name,value\ncod,2\n")
    printed_first = invoke("run", "toy", "--out", "out", "--set", "weights=weights.csv").stdout
    page, whole = Page("out/report.html"), Path("out/report.html").read_bytes()
    order = [fishsim.load("out").finding, "Figures", "Tables", "Citation", "No paper.", "fishsim run config.yaml"]
    assert [text for text in page.texts if text in order] == order
    assert {address[:15] for address in page.addresses} == {"data:image/png;", "#inputs"}
    assert page.texts.count("assumed") == 2
    assert invoke("show", "out").stdout == printed_first

    Path("weights.csv").unlink()
    Path("out/report.html").unlink()
    shutil.rmtree("out/figures")
    Path("out").rename("moved")
    assert invoke("report", "moved").returncode == 0
    assert Path("moved/report.html").read_bytes() == whole
    assert Path("moved/figures/means.png").exists()


@pytest.mark.parametrize(
    "vary", [{"scale": [1, 2, 3]}, {"names": [["$a$"], ["b"]]}, {"scale": [1, 2], "seed": [1, 2], "draws": [2, 3]}]
)
def test_sweep_is_compared_in_the_terminal_and_the_report(vary, run):
    sweep = run("toy", {"replicates": 1}, vary=vary, report=True)
    assert {path.name for path in (sweep.folder / "figures").iterdir()} == {"sweep_value.png", "means.png"}
    shown = invoke("show", sweep.folder).stdout
    assert shown.count(" ± ") == 1 + len(sweep.summary["cells"])


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_progress_has_a_bar_on_a_terminal_only():
    ours, theirs = os.openpty()
    line = [*FISHSIM, "run", "toy", "--no-report"]
    subprocess.run(line, stderr=theirs, stdout=subprocess.DEVNULL, env=os.environ | {"TERM": "xterm"}, check=True)
    assert b"left" in os.read(ours, 100_000)
    piped = command("run", "toy", "--no-report", "--seed", 2)
    assert (piped.stderr, "\x1b" in piped.stdout) == ("", False)


@pytest.mark.parametrize("arguments", [["--help"], ["list"]])
def test_help_and_list_import_nothing_heavy(arguments):
    done = command(*arguments, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert "experiments" in done.stdout or "toy " in done.stdout
    assert not {"numpy", "pandas", "pyarrow"} & set(done.stderr.split())


def test_a_changed_parameter_fails_a_claim():
    good, bad = invoke("verify", "toy", "--json"), invoke("verify", "toy", "--json", "--set", "scale=2")
    (kept,), (broken,) = json.loads(good.stdout), json.loads(bad.stdout)
    assert set(kept) >= {"experiment", "claim", "source", "published", "computed", "status"}
    assert (good.returncode, kept["status"], bad.returncode, broken["status"]) == (0, "reproduced", 1, "failed")
    assert broken["computed"] == pytest.approx(2 * kept["computed"])


def test_a_claim_that_cannot_be_computed_fails():
    done = invoke("verify", "toy", "--set", "scale=13")
    assert (done.returncode, "Could not be computed" in done.stdout) == (1, True)


@pytest.mark.parametrize(
    ("target", "extras", "ours", "status"),
    [
        (printed("2.02e-5"), {}, 2.024e-5, "reproduced"),
        (printed("2.02e-5"), {}, 2.026e-5, "failed"),
        (printed("1,200"), {}, 1201, "failed"),
        (about(100), {}, 109, "reproduced"),
        (about(100), {}, 111, "failed"),
        (between(1, 2), {}, 2.01, "failed"),
        (exactly("first"), {}, "second", "failed"),
        (about(100), {"calibrated": "q was chosen."}, 100, "calibrated"),
        (about(100), {"calibrated": "q was chosen."}, 150, "failed"),
        (about(100), {"gap": Gap(150, "Unpublished.")}, 151, "differs"),
        (about(100), {"gap": Gap(150, "Unpublished.")}, 160, "failed"),
    ],
)
def test_statuses(target, extras, ours, status):
    assert Claim("A claim", "Table 1", target, lambda run: ours, **extras).judge(ours)[0] == status


def test_a_wide_table_goes_on_below_with_its_keys_and_breaks_no_number():
    numbers = [Shown(f"Outcome {index}", "$", "", True, [f"1,234,56{index} ± 1,000"]) for index in range(8)]
    output = Console(width=80, record=True)
    print_table(output, [Shown("stock.natural_mortality", "", "", False, ["the key"]), *numbers])
    text = output.export_text()
    assert max(map(len, text.splitlines())) <= 80
    assert all(column.cells[0] in text for column in numbers)
    assert text.count("the key") == 3


@pytest.mark.parametrize(
    ("values", "cells"),
    [
        ([456.9, 437.01, None], ["456.9", "437.0", "–"]),
        ([1934.0, 1935.0], ["1934", "1935"]),
        ([0, 0.3, 0.33], ["0.00", "0.30", "0.33"]),
        ([1234567.0, 0.0123], ["1.235 M", "0.0123"]),
        ([896197392.0, 1.2e7], ["896.2 M", "12.0 M"]),
        ([9.18e-7, 0.5], ["9.18e-07", "0.5"]),
    ],
)
def test_numbers_of_like_size_line_up(values, cells):
    assert show_columns(pd.DataFrame({"x": values}), [Column("x", "")], ["x"])[0].cells == cells


def test_errors_line_up_too():
    frame = pd.DataFrame({"x": [3.293, 1.5, 2.0], "x_se": [0.2, 0.134, None]})
    (shown,) = show_columns(frame, [Column("x", ""), Column("x_se", "")], ["x"])
    assert [cell.strip() for cell in shown.cells] == ["3.3 ± 0.2", "1.50 ± 0.13", "2"]
    assert len({cell.index("±") - len(cell) for cell in shown.cells[:2]}) == 1


@pytest.mark.parametrize(
    ("value", "error", "unit", "text"),
    [
        (42_447_822, 271_988, "$", "$42.4 M ± 0.3"),
        (896_197_392, 0, "$", "$896.2 M"),
        (896_197_392, 1e-7, "lb", "896.2 M"),
        (-397_933, 4_826, "$", "-$398,000 ± 5,000"),
        (-0.004, 0.3, "", "0.0 ± 0.3"),
        (9.183e-7, 3e-8, "", "9.2e-07 ± 3e-08"),
    ],
)
def test_a_figure_is_rounded_to_its_error(value, error, unit, text):
    frame = pd.DataFrame({"x": [value], "x_se": [error]})
    assert show_columns(frame, with_error(Column("x", "", unit)), ["x"])[0].cells == [text]


@given(st.floats(-1e13, 1e13), st.floats(1e-4, 1e12))
def test_rounding_moves_a_figure_by_less_than_its_error_or_its_fourth_digit(value, error):
    scale = rounding.shared_scale([value])
    shown = float(rounding.with_its_error(value, error, scale)[0].strip(" MB").replace(",", "")) * 10 ** scale[0]
    assert abs(shown - value) <= max(0.51 * error, 5.1e-4 * abs(value))


def test_labels_show_on_the_page_and_in_figures_and_change_nothing_stored(control):
    Path("toy.yaml").write_text("experiment: toy\nnames: [cr5, male_2]")
    invoke("run", "toy.yaml", "--out", "out")
    control.reset()
    done = invoke("run", "toy.yaml", "--out", "out", "--set", "labels={cr5: Crab only, cr6: x}", "--figures", "svg,pdf")
    assert (control.started(), done.stderr.count("nothing in this run is called cr6")) == ([], 1)
    texts = Page("out/report.html").texts
    assert {"Crab only", "male 2"} <= set(texts)
    assert any(text.startswith("The mean for Crab only is") for text in texts)
    picture = Path("out/figures/means.svg").read_text(encoding="utf-8")
    assert ("Crab only" in picture, "cr5" in picture) == (True, False)
    assert Path("out/figures/means.pdf").read_bytes().startswith(b"%PDF")
    assert fishsim.load("out").summary["means"]["name"].tolist() == ["cr5", "male_2"]


@pytest.mark.parametrize(
    ("y", "crossings"),
    [([-1, 3, 5], [0.25]), ([1, 0, -1], [1]), ([1, 0, 1], []), ([-1, np.nan, 1], []), ([1, -1, 1], [0.5, 1.5])],
)
def test_a_sweep_marks_where_an_outcome_crosses_zero(y, crossings):
    assert zero_crossings(np.arange(3.0), np.array(y, float)) == crossings


def test_a_sweeps_line_breaks_at_a_cell_that_did_not_converge():
    cells = pd.DataFrame({"cell": range(4), "x": [0.0, 1, 2, 3], "y": [-1.0, 1, 50, 2], "converged": [1, 1, 0, 1]})
    (plot,) = comparison_plots(cells, [Column(name, name) for name in ("cell", "x", "y")], 1, False, Labels())
    (axes,) = draw(plot).axes
    np.testing.assert_array_equal(np.array(axes.lines[0].get_ydata(), float), [-1, 1, np.nan, 2])
    assert [text.get_text() for text in axes.texts] == ["zero at about 0.5"]


def test_a_run_says_that_its_error_is_monte_carlo_alone():
    shown = invoke("run", "toy", "--out", "out", "--no-report").stdout
    assert "± is Monte Carlo error alone" in shown
    assert f"fishsim sensitivity {Path('out/config.yaml')}" in shown


def test_warnings_that_differ_only_in_their_numbers_are_given_once():
    warnings = {
        "Off by 1.5.": [0],
        "Off by -2.": [1, 2],
        "Off by 1,000.": [4],
        "Short.": [3],
        "Always.": list(range(5)),
    }
    assert gather_warnings(warnings, 5) == [
        "In 4 of 5 cells, with figures from cell 0: Off by 1.5.",
        "In cell 3: Short.",
        "Always.",
    ]


def test_a_sweep_keeps_a_limit_that_differs_only_in_its_numbers():
    assert shared_limit({"Off by 2.": 0}) == "Off by 2."
    assert shared_limit({"Off by 2.": 1, "Off by 3.": 2}) == "In every cell, with figures from cell 1: Off by 2."
    assert shared_limit({"Off by 2.": 0, "": 1}) == ""


def test_of_many_warnings_the_commonest_are_shown():
    rare = {f"Only {letter}.": [cell] for cell, letter in enumerate("abcdefghij")}
    shown = gather_warnings(rare | {"Always.": list(range(10))}, 10)
    assert (shown[0], shown[-1], len(shown)) == ("Always.", "summary/cells.csv has 3 more warnings.", 9)


@pytest.mark.parametrize(
    ("values", "cells"),
    [([27_690_000, 0.0109], ["27.69 M", "0.0109"]), ([12_110_000, 0, 9_750_000], ["12.11 M", "0", "9.75 M"])],
)
def test_a_share_or_a_zero_among_millions_is_not_shown_in_millions(values, cells):
    assert show_columns(pd.DataFrame({"x": values}), [Column("x", "")], ["x"])[0].cells == cells


def test_a_column_with_no_values_shows_dashes():
    frame = pd.DataFrame({"x": [np.nan, np.nan]})
    assert show_columns(frame, [Column("x", "", "$", decimals=0)], ["x"])[0].cells == ["–", "–"]


@given(
    st.lists(
        st.tuples(
            st.none() | st.text(st.sampled_from('a é,"\n')),
            st.none() | st.floats(allow_nan=False, allow_infinity=False),
            st.none() | st.integers(-(2**62), 2**62),
            st.none() | st.booleans(),
            st.none() | st.dates(),
        ),
        max_size=5,
    ),
    st.integers(1, 5),
)
def test_csv_is_what_pandas_writes(rows, width):
    kinds = {"a,b": pa.string(), "x": pa.float64(), "n": pa.int64(), "yes": pa.bool_(), "day": pa.date32()}
    table = pa.Table.from_pylist([dict(zip(kinds, row, strict=True)) for row in rows], pa.schema(kinds))
    table = table.select(range(width))
    expected = table.to_pandas(integer_object_nulls=True).to_csv(index=False, lineterminator="\r\n")
    assert csv_bytes(table, header=True).decode() == expected
