"""Counts verdicts by their evidence, and by finding, so that a table of sixty cells does not count as sixty results."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, get_args

from fishsim.core.claims import Evidence, Status
from fishsim.core.wording import count

Verdicts = Sequence[Mapping[str, Any]]

EVIDENCE = get_args(Evidence)
STATUSES = {
    "claims": get_args(Status),
    "findings": ("reproduced", "partly", "calibrated", "differs", "failed"),
}
INDEPENDENT = ("paper", "real_data")
"""The evidence that owes nothing to inputs that we chose."""


def by_finding(verdicts: Verdicts) -> list[Verdicts]:
    """The claims of each finding, the strongest evidence first."""
    findings: dict[tuple[str, str, str], list[Mapping[str, Any]]] = {}
    for one in sorted(verdicts, key=lambda one: EVIDENCE.index(one["evidence"])):
        findings.setdefault((one["experiment"], one["evidence"], one["finding"]), []).append(one)
    return list(findings.values())


def finding_status(claims: Verdicts) -> str:
    """A finding is reproduced only if all its claims are, and partly if some are."""
    statuses = {one["status"] for one in claims}
    if "failed" in statuses:
        return "failed"
    if "reproduced" in statuses:
        return "reproduced" if len(statuses) == 1 else "partly"
    return "differs" if "differs" in statuses else "calibrated"


def _findings(verdicts: Verdicts) -> Verdicts:
    return [{**claims[0], "status": finding_status(claims)} for claims in by_finding(verdicts)]


def score_rows(verdicts: Verdicts, unit: str) -> list[list[str]]:
    """The headings, a row of counts for each kind of evidence, and the totals. The unit is findings or claims."""
    counted = _findings(verdicts) if unit == "findings" else verdicts
    tallies = {kind: Counter(one["status"] for one in counted if one["evidence"] == kind) for kind in EVIDENCE}
    tallies = {kind: tally for kind, tally in tallies.items() if tally}
    tallies["all"] = Counter(one["status"] for one in counted)
    rows = [[kind, *(str(tally[status]) for status in STATUSES[unit])] for kind, tally in tallies.items()]
    return [["evidence", *STATUSES[unit]], *rows]


def headline(verdicts: Verdicts) -> str:
    """The score in a sentence or two, which counts as reproduced only what independent evidence supports."""
    independent = [one for one in verdicts if one["evidence"] in INDEPENDENT]
    findings = Counter(one["status"] for one in _findings(independent))
    claims = Counter(one["status"] for one in independent)
    others = len(by_finding(verdicts)) - findings.total()
    sentences = ["No finding is checked on published inputs or real data."]
    if independent:
        sentences = [
            f"Of {count(findings.total(), 'finding')} checked on published inputs or real data, we reproduce "
            f"{findings['reproduced']} in full and {findings['partly']} in part "
            f"({claims['reproduced']} of {count(claims.total(), 'claim')})."
        ]
    if others:
        sentences.append(
            f"For {count(others, 'finding')} we have only assumed inputs, arithmetic or our own simulation."
        )
    return " ".join(sentences)
