"""Reading configs: layers, the forms in which people save them, and what is refused."""

import codecs
import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishsim.runner.configs.axes import parse_values
from fishsim.runner.configs.yaml_text import dump_yaml, parse_yaml
from fishsim.runner.plan.frozen import Frozen
from fishsim.runner.plan.study import prepare
from tests.support import invoke

HEAD = "experiment: dungeness_closure\n"
LAUGHS = "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{level}: &a{level} [{', '.join([f'*a{level - 1}'] * 10)}]\n" for level in range(1, 12)
)
BAD = {
    "misspelt key": (HEAD + "replicats: 3", ["line 2", "replicats", "did you mean 'replicates'"]),
    "misspelt inner key": (
        HEAD + "handling_mortality:\n  softshell: 0.1",
        ["line 3", "handling_mortality.softshell", "did you mean 'soft_shell'"],
    ),
    "unknown key": (HEAD + "zzz: 1", ["line 2", "zzz", "allowed: seed"]),
    "dotted key": (HEAD + "handling_mortality.soft_shell: 0.1", ["line 2", "write 'handling_mortality: {soft_shell"]),
    "duplicate key": (HEAD + "seed: 1\nseed: 2", ["line 3", "seed", "first given on line 2"]),
    "wrong type": (HEAD + "replicates: many", ["line 2", "replicates", "'many'", "a whole number"]),
    "fraction": (HEAD + "replicates: 2.5", ["line 2", "2.5", "a whole number"]),
    "boolean": (HEAD + "replicates: true", ["line 2", "replicates", "true or false"]),
    "empty value": (HEAD + "replicates:", ["line 2", "replicates", "found nothing"]),
    "decimal comma": (HEAD + "handling_mortality:\n  soft_shell: 0,09", ["line 3", "decimals with a point"]),
    "out of range": (HEAD + "handling_mortality: {soft_shell: 9}", ["line 2", "soft_shell", "found 9", "1"]),
    "nan": (HEAD + "recruitment: {low: .nan}", ["line 2", "recruitment.low", "finite"]),
    "infinity": (HEAD + "recruitment: {high: .inf}", ["line 2", "recruitment.high", "finite"]),
    "overflow": (HEAD + "recruitment: {high: 1e999}", ["line 2", "recruitment.high", "finite"]),
    "low above high": (HEAD + "recruitment: {low: 9e7, high: 1e7}", ["line 2", "recruitment", "low", "high"]),
    "missing table": (HEAD + "fleets: nowhere.csv", ["line 2", "fleets", "nowhere.csv", "relative to the config"]),
    "missing parent": ("extends: nowhere.yaml", ["line 1", "extends", "nowhere.yaml"]),
    "cycle": ("extends: bad.yaml", ["line 1", "extends", "bad.yaml -> bad.yaml"]),
    "broken": (HEAD + "recruitment: {low: 1\nseed: 2", ["line 3", "broken YAML", "from line 2"]),
    "tab": (HEAD + "recruitment:\n\tlow: 1", ["line 3", "tab", "spaces"]),
    "empty": ("", ["line 1", "experiment: NAME"]),
    "a list": ("- 1", ["line 1", "key: value"]),
    "no experiment": ("seed: 1", ["experiment", "missing", "dungeness_closure"]),
    "misspelt experiment": ("experiment: dungeness", ["line 1", "did you mean 'dungeness_"]),
    "python tag": (HEAD + "seed: !!python/name:math.pi ''", ["line 2", "plain values only"]),
    "two documents": (HEAD + "---\nseed: 2", ["line 2", "second document"]),
    "over 1 MB": (HEAD + "#" * 1_000_001, ["at most 1 MB"]),
    "deep": (HEAD + "seed: " + "[" * 40 + "]" * 40, ["line 2", "deeper than 32"]),
    "very deep": (HEAD + "seed: " + "[" * 100_000, ["line 2", "nest"]),
    "aliases": (HEAD + LAUGHS, ["aliases"]),
    "alias of itself": (HEAD + "seed: &a [*a]", ["line 2", "alias"]),
    "bad cell": (HEAD + "sweep:\n  handling_mortality.soft_shell: [0.1, 7]", ["line 3", "found 7"]),
    "unknown swept key": (HEAD + "sweep:\n  sead: [1, 2]", ["line 3", "did you mean 'seed'"]),
    "sweep of nothing": (HEAD + "sweep:\n  seed: []", ["line 3", "a list of values"]),
    "huge sweep": (HEAD + "sweep: {seed: '1:2000:1', replicates: '1:1000:1'}", ["2,000,000 cells"]),
}


def write(name, text):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")
    return name


@pytest.mark.parametrize("fault", BAD)
def test_bad_config_is_explained_and_writes_nothing(fault):
    text, expected = BAD[fault]
    done = invoke("run", write("bad.yaml", text))
    assert (done.returncode, done.stdout) == (2, "")
    for words in expected if fault == "huge sweep" else ["bad.yaml", *expected]:
        assert words in done.stderr
    assert list(Path().iterdir()) == [Path("bad.yaml")]


def test_all_faults_are_listed_at_once_each_in_its_own_file():
    write("base/base.yaml", "experiment: toy\nscale: big\n")
    done = invoke("validate", write("top.yaml", "extends: base/base.yaml\n\ndraws: 0\n"), "--set", "sead=1")
    assert sorted(line.split(": ")[1:3] for line in done.stderr.splitlines()) == [
        ["--set", "sead"],
        [f"{Path('base/base.yaml')}, line 2", "scale"],
        ["top.yaml, line 3", "draws"],
    ]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--set", "seed"], "KEY=VALUE"),
        (["--set", "spread={low: 1"], "broken YAML"),
        (["--set", "experiment=dbsra"], "config file only"),
        (["--vary", "scale=1:0:1"], "never reaches"),
        (["--vary", "scale=0:1:1e-9"], "1,000,000,001 cells"),
        (["--vary", "scale=1", "--vary", "scale=2"], "given twice"),
        (["--seed", "-1"], "seed"),
        (["--jobs", "0"], "1 or more"),
        (["--shard", "2/2"], "0 to N-1"),
        (["--backend", "ray"], "local or dask"),
        (["--scheduler", "tcp://127.0.0.1:1"], "--backend dask"),
        (["--set", "draws=1e12"], "100,000.0 GB"),
        (["--set", "replicates=1e10"], "10,000,000,000 tasks"),
    ],
)
def test_bad_flag_is_explained_and_writes_nothing(flags, words):
    done = invoke("run", "toy", *flags)
    assert done.returncode == 2
    assert words in done.stderr
    assert not list(Path().iterdir())


def test_sweep_needs_something_to_vary():
    done = invoke("sweep", "toy")
    assert (done.returncode, "nothing to sweep" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "cp1252"),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_config_saved_by_notepad(mark, encoding, line_end):
    lines = ["experiment: toy", "scale: 9.18e-7", "spread:", "  high: 50_000_000", "draws: 1e3", "names: [crème, no]"]
    Path("saved.yaml").write_bytes(mark + line_end.join(lines).encode(encoding))
    config = prepare("saved.yaml").config(0)
    assert (config.scale, config.spread.high, config.draws, config.names) == (9.18e-7, 5e7, 1000, ["crème", "no"])


def test_mappings_merge_lists_replace_and_paths_follow_their_file():
    write("base/weights.csv", "name,value\ncod,2\n")
    write("base/base.yaml", "experiment: toy\nspread: {low: 2, high: 3}\nnames: [a, b]\nweights: weights.csv\nseed: 4")
    write("top.yaml", "extends: base/base.yaml\nspread: {high: 5}\nnames: [c]\nscale: 6")
    config = prepare("top.yaml", {"scale": 7}).config(0)
    assert (config.spread.low, config.spread.high, config.names, config.scale, config.seed) == (2, 5, ["c"], 7, 4)
    assert config.weights.frame["value"].tolist() == [2]


def test_fingerprint_follows_values_and_not_their_spelling():
    def fingerprint(config, table):
        write("weights.csv", table)
        return Frozen(prepare(write("toy.yaml", f"experiment: toy\nweights: weights.csv\n{config}"))).fingerprint

    first = fingerprint("scale: 2", "name,value\na,1\nb,2\n")
    assert fingerprint("# a comment\nseed: 1\nscale: 2.0e0", "value,name\r\n2.0,b\r\n1,a\r\n") == first
    assert fingerprint("scale: 2", "name,value\na,1\nb,2.5\n") != first
    assert fingerprint("scale: 3", "name,value\na,1\nb,2\n") != first


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0:0.3:0.1", [0, 0.1, 0.2, 0.3]),
        ("5:1:-2", [5, 3, 1]),
        ("1,2e3,x", [1, 2000, "x"]),
        ("{low: 1},[2, 3]", [{"low": 1}, [2, 3]]),
    ],
)
def test_values_of_vary(text, values):
    assert parse_values(text) == values


SCALARS = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.text()
KEYS = st.text(max_size=20).filter(lambda key: key != "<<")


@pytest.mark.slow
@given(st.dictionaries(KEYS, st.recursive(SCALARS, lambda inner: st.lists(inner) | st.dictionaries(KEYS, inner))))
def test_what_is_frozen_reads_back_the_same(value):
    assert parse_yaml(dump_yaml(value), "frozen").value == value


def test_result_names_the_assumed_defaults_that_it_still_uses(run):
    assert run("toy").assumed_inputs == ["spread.high", "names"]
    assert run("toy", {"spread.high": 2}).assumed_inputs == ["names"]
    assert "Rests on assumed inputs: spread.high and names." in invoke("run", "toy", "--no-report").stdout


def test_init_writes_a_config_that_validates_and_never_overwrites_edits():
    assert invoke("init", "dungeness_closure", "study", "--scenarios").returncode == 0
    for config in Path("study").rglob("*.yaml"):
        assert "The config is valid" in invoke("validate", config).stdout
    write("study/dungeness_closure.yaml", "edited")
    assert invoke("init", "dungeness_closure", "study").returncode == 2
    assert Path("study/dungeness_closure.yaml").read_text() == "edited"


def test_schema_gives_bounds_units_and_forbids_unknown_keys():
    schema = json.loads(invoke("schema", "toy").stdout)
    assert schema["additionalProperties"] is False
    assert schema["properties"]["draws"]["minimum"] == 1
    assert schema["$defs"]["Spread"]["properties"]["low"]["unit"] == "t"


def test_a_sweep_over_confidential_records_warns():
    assert "confidential" not in invoke("validate", "crab_demand_fit").stderr
    assert "data is confidential" in invoke("validate", "crab_demand_fit", "--vary", "seed=1,2").stderr
