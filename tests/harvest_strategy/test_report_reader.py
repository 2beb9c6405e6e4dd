import random
import re

import numpy as np
import pytest

from fishsim import InputError
from fishsim.experiments.harvest_strategy.config import HarvestConfig
from fishsim.fisheries.stock_synthesis.report import REPORT, parse
from tests.harvest_strategy.direct import WITHOUT_NOISE, refused, summary_of, years_of
from tests.support import assert_same_tables
from tools import sample_report
from tools.sample_report import PATH, Sample

TEXT = PATH.read_text(encoding="utf-8")
SMALL = {"experiment": "harvest_strategy", "replicates": 2, "years": 2}


def saved(folder, text):
    (folder / "Report.sso").write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder / "Report.sso"


def assert_checks_hold(report):
    checks = HarvestConfig(stock_synthesis=report).start().checks
    assert len(checks) == 6
    for name, (ours, theirs) in checks.items():
        assert ours == pytest.approx(theirs, rel=2e-4 if name == "spawning_at_msy" else 5e-5), name
    return checks


def assert_forecast_is_reproduced(report, first_year, **ramp):
    """The file's own forecast is the ramp without error."""
    catches = dict(re.findall(r"ForeCatch_(\d+) (\S+)", report.read_text(encoding="utf-8")))
    rules = {"forecast": {"rule": "ramp"} | ramp}
    years = years_of(**WITHOUT_NOISE, stock_synthesis=report, first_year=first_year, years=10, rules=rules)
    np.testing.assert_allclose(years["catch"], [float(catches[str(year)]) for year in years["year"]], rtol=1e-3)
    return years


def test_shipped_sample_is_what_its_tool_writes():
    fresh, shipped = (parse(text.encode()) for text in (Sample().text(), TEXT))
    np.testing.assert_allclose(fresh["value"], shipped["value"], rtol=2e-5)


@pytest.mark.parametrize("form", [{}, {"version": "3.24"}, {"pope": True}, {"sexes": 1}], ids=str)
def test_sample_gives_its_reference_points_forecast_and_landings(form, tmp_path):
    sample = Sample(**form)
    report = saved(tmp_path, sample.text())
    assert_checks_hold(report)
    years = assert_forecast_is_reproduced(report, 2025, spr=sample_report.SPR_TARGET, buffer=sample_report.BUFFER)
    assert years["depletion"].min() < 0.4
    landings = [sample.catches(numbers, rates, sample.kept).sum() for _, numbers, rates in sample.history()]
    np.testing.assert_allclose(years["landings"], landings[-10:], rtol=1e-4)


def test_spawning_after_new_year(tmp_path):
    report = saved(tmp_path, Sample(spawning_time=0.4).text())
    assert_checks_hold(report)
    rules = {"f": {"rule": "constant_f", "f": 0.2}}
    last = years_of(**WITHOUT_NOISE, stock_synthesis=report, years=150, rules=rules).iloc[-1]
    sample = Sample(spawning_time=0.4)
    spawning, catch = sample.equilibrium(0.2 * sample_report.FORECAST_SHARES)
    assert [last["depletion"], last["catch"]] == pytest.approx([spawning / sample.unfished, catch], rel=2e-5)


@pytest.mark.parametrize(
    ("name", "unfished", "msy", "first_year", "ramp"),
    [
        ("simple", 49_766.2, 3_017.14, 2002, {"spr": 0.4, "buffer": 0.75}),
        ("simple_3.24", 49_926.1, 3_255.51, 2002, {"spr": 0.4, "buffer": 0.75}),
        ("big_skate_2019", 2_524.55, 702.689, 2021, {"spr": 0.5, "p_star": 0.45, "sigma": 1, "assessed_in": 2020}),
        ("sablefish_2015", 655_323, 15_028.7, 2017, {"spr": 0.45, "buffer": 0.913}),
    ],
)
def test_real_reports(shared, name, unfished, msy, first_year, ramp):
    report = shared(f"data/stock_synthesis/{name}/Report.sso")
    checks = assert_checks_hold(report)
    assert (checks["unfished"][1], checks["msy"][1]) == (unfished, msy)
    assert_forecast_is_reproduced(report, first_year, **ramp)


def test_real_report_with_areas_is_refused(shared):
    assert "2 areas and 2 seasons" in refused(stock_synthesis=shared("data/stock_synthesis/two_areas/Report.sso"))


def test_import_is_checked_in_the_summary_and_a_gap_is_warned_of(tmp_path):
    summary = summary_of(stock_synthesis=PATH, replicates=2, years=2)
    points = summary.tables["reference_points"].set_index("quantity")
    assert points["in_file"]["msy"] == float(re.search(r"Dead_Catch_MSY (\S+)", TEXT)[1])
    assert points["value"]["projected_msy"] == pytest.approx(
        Sample().equilibrium(points["value"]["f_msy"] * sample_report.FORECAST_SHARES)[1], rel=1e-5
    )
    assert summary.label == "Simulated data"
    assert not any("import" in warning for warning in summary.warnings)

    report = saved(tmp_path, TEXT.replace("SR_BH_steep 0.7", "SR_BH_steep 0.75").replace("\n2 1 -1", "\n2 2 -1"))
    summary = summary_of(stock_synthesis=report, replicates=2, years=2)
    assert "differs from the report by more than 1%: our MSY" in summary.warnings[0]
    assert "1 bycatch fleet (2)" in summary.warnings[1]
    assert summary.limit.startswith("The import does not match")


def test_frozen_config_runs_without_the_report(run, tmp_path):
    report = saved(tmp_path, TEXT)
    first = run(SMALL | {"stock_synthesis": report})
    report.unlink()
    again = run(first.folder / "config.yaml")
    assert again.manifest["fingerprint"] == first.manifest["fingerprint"]
    assert_same_tables(first, again)


def test_an_edited_report_is_read_anew(tmp_path):
    before = REPORT.read(saved(tmp_path, TEXT)).digest
    assert REPORT.read(saved(tmp_path, TEXT.replace("SR_sigmaR 0.4", "SR_sigmaR 0.45"))).digest != before


@pytest.mark.parametrize(
    "content",
    [
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace(" ", " \t").encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.replace("Trawl", "Chalut_côtier").encode("cp1252"),
    ],
    ids=["windows", "tabs", "utf-16", "cp1252"],
)
def test_the_way_it_was_saved_changes_nothing(content):
    assert parse(content).equals(parse(TEXT.encode()))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TEXT[: TEXT.index("1 2 2 2030")], "cut short inside the block NUMBERS_AT_AGE"),
        (TEXT[: TEXT.index("dead_nums 2") + 40], "cut short in the middle of this line"),
        (TEXT[: TEXT.index("SPR/YPR_Profile report")], "cut short before"),
        (TEXT[: TEXT.index("TIME_SERIES report")], "TIME_SERIES is missing: the file is cut short"),
        ("#V3.30.22.1\n\nSize_Bins_pop;_(Pop_len_mid)\nComposition_Database\n", "this is a CompReport.sso"),
        ("#V3.30.22.1\n#C a control file\n0 # growth\n", "another of Stock Synthesis's files"),
        ("year,catch\n2001,3\n", "this is not a Report.sso"),
        ("", "this is not a Report.sso"),
        (TEXT.replace("V3.30", "V3.11"), "from Stock Synthesis 3.11"),
        (TEXT.replace("N_areas: 1", "N_areas: 3"), "the model has 3 areas"),
        (TEXT.replace("N_seasons: 1", "N_seasons: 4"), "the model has 4 seasons"),
        (TEXT.replace("N_areas: 1\n", "").replace("\n1 2010 TIME", "\n2 2010 TIME"), "the model has several areas"),
        (re.sub(r"\n1 2 2 (1999 .*)", r"\g<0>\n1 2 3 \1", TEXT), "more growth morphs than sexes"),
        (TEXT.replace("Function: 3", "Function: 2"), "recruitment curve is number 2"),
        (TEXT.replace("SR_BH_steep", "SR_Ricker_beta"), "recruitment curve is one with no SR_BH_steep"),
        (TEXT.replace("Y AGE_SELEX", "N AGE_SELEX").replace("\nAGE_SELEX", "\n"), "AGE_SELEX is turned off"),
        (re.sub(r"\n1 20\d\d FORE.*", "", TEXT), "no forecast year"),
        (TEXT.replace("Dead_Catch_MSY", "x"), "turn the benchmarks on"),
        (TEXT.replace("SR_sigmaR 0.4", "SR_sigmaR -1.#IND"), "found '-1.#IND' under 'value'"),
        (TEXT.replace("VIRG 4680", "VIRG 0"), "recruits settle at a later age"),
    ],
    ids=lambda value: value[:30] if "\n" not in value else "",
)
def test_a_report_that_cannot_be_used_is_refused_with_the_cause(text, cause, tmp_path):
    assert cause in refused(stock_synthesis=saved(tmp_path, text))


def test_limits_of_the_key(tmp_path, monkeypatch):
    assert "forecast runs from 2025 to 2034" in refused(stock_synthesis=PATH, first_year=2020)
    assert "remove sheet" in refused(stock_synthesis={"path": PATH, "sheet": "one"})
    monkeypatch.setattr(REPORT, "most_bytes", 1000)
    assert "but the limit is" in refused(stock_synthesis=saved(tmp_path, TEXT))


def damaged(chance):
    """A cut, or damage to the file's structure. A changed digit is another report, which only the checks can doubt."""
    lines = TEXT.split("\n")
    at = chance.randrange(len(lines) - 1)
    fields = lines[at].split()
    place = chance.randrange(len(fields) or 1)
    match chance.randrange(9):
        case 0:
            return TEXT[: chance.randrange(len(TEXT))]
        case 1:
            del lines[at : at + chance.choice([1, 1, 2, 5, 30])]
        case 2:
            lines.insert(at, lines[at])
        case 3:
            lines[at : at + 2] = reversed(lines[at : at + 2])
        case 4:
            lines.insert(at, chance.choice(["", "#", "\0\0\0", "1 2 3", "TIME_SERIES", "AGE_SELEX"]))
        case 5:
            lines[at : at + 2] = [" ".join(lines[at : at + 2])]
        case 6:
            lines[at] = " ".join(fields[:place] + fields[place + 1 :])
        case 7:
            lines[at] = " ".join(fields[: place + 1] + fields[place:])
        case 8:
            fields[place : place + 1] = [
                chance.choice(["_", "NA", "nan", "-1.#IND", "inf", "1e999", "1_0", "²", "ÿ\0"])
            ]
            lines[at] = " ".join(fields)
    return "\n".join(lines)


@pytest.mark.slow
def test_a_damaged_report_is_refused_or_read_right():
    def values(text):
        return parse(text.encode()).query("quantity != 'simulated'").reset_index(drop=True)

    whole, chance, refusals = values(TEXT), random.Random(21), 0
    for trial in range(400):
        try:
            found = values(damaged(chance))
        except InputError:
            refusals += 1
        else:
            assert found.equals(whole), trial
    assert 150 < refusals < 380


def test_a_stored_table_that_lacks_a_row_is_refused():
    assert "lacks values of 'numbers'" in refused(
        stock_synthesis=REPORT.read(PATH).frame.query("age != 3 or year != 2030")
    )
