"""What every run says about how far to trust it."""

from collections import Counter
from collections.abc import Iterable, Sequence

import pyarrow as pa

from fishsim.core.wording import listing
from fishsim.report.formatting import ShownTable
from fishsim.runner.store.folder import RunFolder
from fishsim.runner.store.manifest import Manifest
from fishsim.runner.store.results import read_summary, summary_names

_KEYS_NAMED = 4


def rests_on(assumed: Sequence[str]) -> str:
    """A section with many assumed keys is named once."""
    sections = Counter(key.partition(".")[0] for key in assumed)
    names = []
    for key in assumed:
        section = key.partition(".")[0]
        names.append(key if sections[section] <= _KEYS_NAMED else f"{section} ({sections[section]} keys)")
    names = list(dict.fromkeys(names))
    return f"Rests on assumed inputs: {listing(names, len(names))}." if names else "Rests on no assumed default."


def beyond_the_errors(tables: Iterable[ShownTable]) -> str:
    """The sentence that leads to the command `fishsim sensitivity`."""
    if any(column.has_monte_carlo_error for table in tables for column in table.columns):
        return "± is Monte Carlo error alone, with the inputs taken as exact. For what their uncertainty adds, run"
    return "This run takes its inputs as exact. For what their uncertainty adds, run"


def sensitivity_command(manifest: Manifest, config: str) -> str:
    """It starts from one cell, so a sweep's keys need one value each."""
    pins = ["cases=null" if key == "case" and manifest.cases else f"{key}=VALUE" for key in manifest.swept_keys]
    return f"fishsim sensitivity {config}" + "".join(f" --set {pin}" for pin in pins)


def warnings_of(folder: RunFolder) -> list[str]:
    """The run's warnings, and one for the user's labels that match no key and no name in a summary."""
    manifest = folder.manifest
    unmatched = set(manifest.user_labels) - {*manifest.labels, *manifest.swept_keys}
    unmatched -= {one.key for one in manifest.inputs}
    for name in summary_names(folder) if unmatched else ():
        for column in read_summary(folder, name).columns:
            if column.type == pa.string():
                unmatched -= set(column.unique().to_pylist())
    idle = [f"labels: nothing in this run is called {listing(sorted(unmatched))}."] if unmatched else []
    return [*manifest.warnings, *idle]
