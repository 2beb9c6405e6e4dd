"""Every shipped claim can fail, and the score counts only what is evidence."""

import json
from collections import defaultdict
from dataclasses import replace

import pytest

from fishsim.plugin import Claim, Gap, exactly, printed
from fishsim.report.score import by_finding, finding_status, headline, score_rows
from fishsim.runner import registry
from fishsim.verification import refute
from tests.support import invoke
from tools.score import score


@pytest.mark.slow
@pytest.mark.parametrize("name", registry.names())
def test_every_claim_fails_under_its_wrong_model_or_input(name):
    assert [claim.claim for claim in registry.load(name).claims if not claim.refuted_by] == []
    survivors = [one for one in refute(name, jobs=1) if not one.refuted]
    assert not survivors, "\n".join(f"{one.claim}: {one.computed}, {one.status}. {one.reason}" for one in survivors)


@pytest.mark.parametrize("name", registry.names())
def test_no_claim_or_finding_counts_twice(name):
    claims = registry.load(name).claims
    assert len({(claim.claim, claim.source) for claim in claims}) == len(claims)
    evidence = defaultdict(set)
    for claim in claims:
        evidence[claim.finding or claim.claim].add(claim.evidence)
    assert [finding for finding, kinds in evidence.items() if len(kinds) > 1] == []


@pytest.fixture
def claiming(monkeypatch):
    """Gives an experiment other claims, and a run that only hands back its keys. Returns the list of runs made."""
    made = []

    def echo(config, keys, **options):
        made.append(keys)
        return keys

    def give(*claims):
        experiment = replace(registry.load("dbsra"), claims=claims)
        monkeypatch.setattr(registry, "load", lambda name: experiment)
        monkeypatch.setattr("fishsim.verification.run", echo)
        return made

    return give


def test_only_a_wrong_value_refutes(claiming):
    claim = Claim("Half", "Table 1", printed("0.5"), lambda run: 1 / run({"divisor": 2})["divisor"])
    made = claiming(
        replace(claim, refuted_by={"divisor": 4}),
        replace(claim, refuted_by={"divisor": 4}, published=printed("9"), gap=Gap(0.5, "Known")),
        replace(claim, refuted_by=lambda run: 1 / 3),
        replace(claim, refuted_by={"divisor": 0}),
        replace(claim, refuted_by={"divisor": float("nan")}),
        replace(claim, refuted_by={"unused": 1}),
        claim,
    )
    assert [one.refuted for one in refute("dbsra")] == [True, True, True, False, False, False, False]
    assert made.count({"divisor": 4}) == 1


def test_command_shows_evidence_and_finding_and_takes_a_claim_that_gives_neither(claiming):
    bare = Claim("Bare", "Results", exactly(1), lambda run: 1)
    cells = [replace(bare, claim=f"Cell {index}", evidence="paper", finding="The table") for index in range(3)]
    claiming(bare, *cells)
    text = " ".join(invoke("verify", "dbsra").stdout.split())
    assert text.index("Evidence: paper. Finding: The table") < text.index("Evidence: assumed_inputs.")
    assert "Of 1 finding checked on published inputs or real data, we reproduce 1 in full and 0 in part (3 of 3" in text
    assert text.endswith("Claims: 4 reproduced, 0 calibrated, 0 differs, 0 failed.")
    first, second, *_ = json.loads(invoke("verify", "dbsra", "--json").stdout)
    assert (first["evidence"], first["finding"]) == ("assumed_inputs", "Bare")
    assert (second["evidence"], second["finding"]) == ("paper", "The table")


def test_unknown_evidence_is_refused():
    with pytest.raises(ValueError, match="the kinds are paper, real_data"):
        Claim("A claim", "Results", exactly(1), lambda run: 1, evidence="papers")


def verdicts(experiment, evidence, finding, statuses):
    shared = {"experiment": experiment, "evidence": evidence, "finding": finding}
    return [shared | {"status": status} for status in statuses.split()]


@pytest.mark.parametrize(
    ("statuses", "status"),
    [
        ("reproduced reproduced", "reproduced"),
        ("reproduced differs", "partly"),
        ("reproduced calibrated", "partly"),
        ("calibrated", "calibrated"),
        ("calibrated differs", "differs"),
        ("reproduced failed", "failed"),
    ],
)
def test_status_of_a_finding(statuses, status):
    assert finding_status(verdicts("one", "paper", "Table 1", statuses)) == status


def test_score_counts_a_table_once_and_leaves_simulations_out_of_the_headline():
    found = [
        *verdicts("one", "simulation", "Round trip", "reproduced " * 5),
        *verdicts("one", "paper", "Table 1", "reproduced " * 60),
        *verdicts("two", "paper", "Table 1", "reproduced differs"),
    ]
    assert [len(finding) for finding in by_finding(found)] == [60, 2, 5]
    assert [" ".join(row) for row in score_rows(found, "findings")] == [
        "evidence reproduced partly calibrated differs failed",
        "paper 1 1 0 0 0",
        "simulation 1 0 0 0 0",
        "all 2 1 0 0 0",
    ]
    assert score_rows(found, "claims")[1] == ["paper", "61", "0", "1", "0"]
    assert "Of 2 findings" in headline(found)
    assert "1 in full and 1 in part (61 of 62 claims). For 1 finding we have only" in headline(found)
    assert "| [`two`](experiments/two.md) | paper | 0 | 1 | 0 | 0 | 0 | 1 of 2 |" in score(found)
