"""Claims in the terminal: ours beside the paper's, and the score."""

from collections.abc import Mapping, Sequence
from typing import Any

from rich.console import Console

from fishsim.core.wording import number
from fishsim.report.formatting import Shown
from fishsim.report.score import by_finding, headline, score_rows
from fishsim.report.terminal import console, paragraph
from fishsim.report.text_table import print_table


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return number(value, 7) if isinstance(value, int | float) else "–" if value is None else str(value)


def print_verdicts(name: str, verdicts: Sequence[Mapping[str, Any]]) -> None:
    """One experiment's claims by evidence, those of one finding together under its name."""
    output = console()
    paragraph(output, name, "bold")
    if not verdicts:
        paragraph(output, "It makes no claims.")
    reasons = list(dict.fromkeys(one["reason"] for one in verdicts if one["reason"]))
    sections: dict[str, list[Mapping[str, Any]]] = {}
    for finding in by_finding(verdicts):
        first = finding[0]
        title = f"Evidence: {first['evidence']}."
        if first["finding"] != first["claim"]:
            title += f" Finding: {first['finding']}"
        sections.setdefault(title, []).extend(finding)
    for title, claims in sections.items():
        output.print()
        paragraph(output, title)
        _print_claims(output, claims, reasons)
    if reasons:
        output.print()
    for index, reason in enumerate(reasons, 1):
        paragraph(output, f"[{index}] {reason}")
    output.print()


def _print_claims(output: Console, verdicts: Sequence[Mapping[str, Any]], reasons: Sequence[str]) -> None:
    footnotes = {"": ""} | {reason: f" [{index}]" for index, reason in enumerate(reasons, 1)}
    columns = {
        "Claim (source)": [f"{one['claim']} ({one['source']})" for one in verdicts],
        "Paper": [_text(one["published"]) for one in verdicts],
        "Ours": [_text(one["computed"]) for one in verdicts],
        "Tolerance": [one["tolerance"] for one in verdicts],
        "Status": [one["status"] + footnotes[one["reason"]] for one in verdicts],
    }
    print_table(output, [Shown(heading, "", "", False, cells) for heading, cells in columns.items()])


def print_score(verdicts: Sequence[Mapping[str, Any]]) -> None:
    """The counts by evidence: of findings, and of the claims that make them up."""
    output = console()
    for unit in ("findings", "claims"):
        paragraph(output, f"{unit.capitalize()}, by evidence", "bold")
        columns = zip(*score_rows(verdicts, unit), strict=True)
        print_table(output, [Shown(heading, "", "", heading != "evidence", cells) for heading, *cells in columns])
        output.print()
    paragraph(output, headline(verdicts))
