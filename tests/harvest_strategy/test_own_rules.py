import math
import sys
from functools import partial
from statistics import fmean

import numpy as np
import pandas as pd
import pytest
from numpy import clip

import fishsim
from fishsim.tables.function_source import program_of
from tests.harvest_strategy import plain
from tests.harvest_strategy.direct import refused, years_of
from tests.support import assert_same_tables

CUTOFF, WEIGHTS, TABLE = 0.1, np.array([1.0, 2.0]), {"most": (math.inf, None)}
IN_A_FILE = """
import numpy as np

def advise(seen):
    '''Half of F_MSY.

    As a catch.'''
    if seen.depletion < 0:  # never
        return np.nan
    return seen.catch_at(0.5 * seen.f_msy)
"""


def ramp(depletion):
    return clip((depletion - CUTOFF) / depletion * 0.4 / (0.4 - CUTOFF), 0, 1)


def forty_ten(seen: "unknown", rate: float = 7 * CUTOFF / 10) -> float:  # noqa: F821
    return seen.catch_at(rate * ramp(seen.depletion))


def with_rule(own_rules, function="advise"):
    own_rules = {function: own_rules} if callable(own_rules) else own_rules
    rules = {"own": {"rule": "function", "function": function}}
    return {"replicates": 3, "years": 4, "rules": rules, "own_rules": own_rules}


def test_own_rule_gives_what_the_built_in_one_does():
    built_in = years_of(replicates=3, years=4, rules={"own": {"rule": "ramp", "f": 0.07}})
    pd.testing.assert_frame_equal(years_of(**with_rule([forty_ten], "forty_ten")), built_in, rtol=1e-10)


def test_own_rule_sees_the_record():
    def echo(seen):
        assert len(seen.index) == 20 + seen.year
        assert len(seen.catches) == 49 + seen.year
        assert seen.catches[-1] == seen.last_advice
        assert 0.2 < seen.biomass / seen.index[-1] < 5
        return seen.msy / seen.year

    assert years_of(**with_rule(echo))["advice"][:4].tolist() == pytest.approx(plain.MSY / np.arange(1, 5))


def scaled(share):
    def rule(x, *, extra=CUTOFF):
        return min(share * fmean([x * weight for weight in WEIGHTS]) + extra + np.exp(0), TABLE["most"][0])

    return rule


TYPED_AT_THE_PROMPT = eval("(lambda share: lambda x, y=2, *, z=3: share * x + y * z + CUTOFF)(0.5)")


@pytest.mark.parametrize(
    "function", [scaled(2.0), partial(scaled(3), extra=1), lambda x: scaled(0.5)(x), TYPED_AT_THE_PROMPT]
)
def test_source_stands_alone(function):
    names = {}
    exec(program_of({"rule": function}), names)
    assert names["rule"](4.0) == function(4.0)


def test_source_changes_with_anything_that_the_rule_uses(monkeypatch):
    def source_of(function):
        return program_of({"rule": function})

    assert source_of(scaled(1)) == source_of(scaled(1)) != source_of(scaled(2))
    before = source_of(forty_ten)
    monkeypatch.setattr(sys.modules[__name__], "CUTOFF", 0.2)  # which only its helper uses
    assert source_of(forty_ten) != before


def test_a_file_is_frozen_and_an_edit_does_not_resume(tmp_path):
    path, out = tmp_path / "rules.py", tmp_path / "out"
    config = {"experiment": "harvest_strategy"} | with_rule(path)
    path.write_text(IN_A_FILE, encoding="utf-8")
    first = fishsim.run(config, out=out, report=False, jobs=1)
    path.write_text(IN_A_FILE.replace("0.5 *", "0.25 *"), encoding="utf-8")
    with pytest.raises(fishsim.InputError, match="force"):
        fishsim.run(config, out=out, report=False, jobs=1)
    path.unlink()
    assert_same_tables(first, fishsim.run(out / "config.yaml", out=tmp_path / "again", report=False, jobs=1))
    built_in = years_of(replicates=3, years=4, rules={"own": {"rule": "constant_f", "f_over_fmsy": 0.5}})
    np.testing.assert_allclose(first.results["years"]["catch"], built_in["catch"], rtol=1e-10)


def test_a_plug_ins_rule_is_frozen_even_when_its_keys_are_swept(tmp_path, monkeypatch, run):
    module, config = tmp_path / "their_rules.py", {"experiment": "harvest_strategy"} | with_rule(["their_rules:advise"])
    module.write_text(IN_A_FILE, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    first = run(config, vary={"rules.own.interval": [1, 2]})
    module.unlink()
    del sys.modules["their_rules"]
    again = run(first.folder / "config.yaml")
    assert again.manifest["fingerprint"] == first.manifest["fingerprint"]
    assert_same_tables(first, again)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda seen: 1 / 0, "raised ZeroDivisionError"),
        (lambda seen: seen.catch_at(9), "raised ValueError: catch_at takes an F from 0 to 5"),
        (lambda seen: -1, "returned -1"),
        (lambda seen: None, "returned None"),
        (lambda seen: math.nan, "returned nan"),
    ],
)
def test_a_rule_that_fails_is_named_with_the_year(function, message):
    with pytest.raises(fishsim.InputError, match=f"own.function: in year 1 of replicate 0, your function {message}"):
        years_of(**with_rule(function))


FRAME = pd.DataFrame()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (with_rule(None), "give the Python file that has it as own_rules"),
        (with_rule(["no_such_package:advise"]), "cannot be imported"),
        (with_rule([forty_ten], "forty"), "did you mean 'forty_ten'?"),
        (with_rule([lambda seen: 1]), "takes functions that have names"),
        (with_rule(None, forty_ten), "give the function itself under own_rules"),
        (with_rule(lambda seen: len(FRAME)), "uses 'FRAME', a DataFrame"),
    ],
)
def test_a_rule_that_cannot_be_kept_is_refused(keys, message):
    assert message in refused(**keys)


@pytest.mark.parametrize(
    ("code", "message"),
    [("def advise(:", "is not Python"), ("from helpers import advise", "imports 'helpers', which is not an installed")],
)
def test_a_file_that_cannot_be_kept_is_refused(code, message, tmp_path):
    (tmp_path / "rules.py").write_text(code, encoding="utf-8")
    assert message in refused(**with_rule(tmp_path / "rules.py"))
