"""Runs every claim, and rewrites the score that ends docs/verify.md.

Usage: python -m tools.score [FILE]    FILE is the saved output of `fishsim verify --json`, to use in place of a run.
"""

import json
import sys
from dataclasses import asdict
from pathlib import Path

from fishsim.report.score import Verdicts, headline, score_rows
from fishsim.runner import registry
from fishsim.verification import verify
from tools.generate import ROOT, row, table

PAGE = ROOT / "docs" / "verify.md"
MARKER = "<!-- From here on, this page is written by `python -m tools.score`. -->"


def by_evidence(verdicts: Verdicts, unit: str) -> list[str]:
    headings, *rows = score_rows(verdicts, unit)
    return [f"### {unit.capitalize()}, by evidence", "", *table(headings, [row(*cells) for cells in rows])]


def by_experiment(verdicts: Verdicts) -> list[str]:
    rows = []
    for name in dict.fromkeys(one["experiment"] for one in verdicts):
        own = [one for one in verdicts if one["experiment"] == name]
        _, *findings, _ = score_rows(own, "findings")
        _, *claims, _ = score_rows(own, "claims")
        for (evidence, *of_findings), (_, *of_claims) in zip(findings, claims, strict=True):
            link = f"[`{name}`](experiments/{name}.md)"
            rows.append(row(link, evidence, *of_findings, f"{of_claims[0]} of {sum(map(int, of_claims))}"))
    headings = ["experiment", *score_rows(verdicts, "findings")[0], "claims reproduced"]
    return ["### Findings, by experiment", "", *table(headings, rows)]


def score(verdicts: Verdicts) -> str:
    tables = [*by_evidence(verdicts, "findings"), *by_evidence(verdicts, "claims"), *by_experiment(verdicts)]
    return "\n".join([headline(verdicts), "", *tables])


if __name__ == "__main__":
    if sys.argv[1:]:
        found = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
    else:
        found = [asdict(verdict) for name in registry.names() for verdict in verify(name)]
    explanation = PAGE.read_text(encoding="utf-8").partition(MARKER)[0]
    PAGE.write_text(f"{explanation}{MARKER}\n\n{score(found)}", encoding="utf-8", newline="\n")
    print(headline(found))
