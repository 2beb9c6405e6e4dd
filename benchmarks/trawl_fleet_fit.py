import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import ROOT, Row, best_seconds, default_run, whole_process
from fishsim.core.streams import Streams
from fishsim.experiments.trawl_fleet_fit.demonstration import simulate_tickets
from fishsim.experiments.trawl_fleet_fit.simulate import simulate
from tests.support import config_of
from tests.trawl_fleet_fit.plain import plain_fleet

NAME = "trawl_fleet_fit"
YEARS = {"first_year": 1981, "last_year": 1988}


def tickets_of(fleets: int, folder: Path) -> Path:
    """Eight years of this many demonstration fleets."""
    trips = config_of(NAME).simulated_trips.frame
    config = config_of(NAME, YEARS | {"simulated_trips": trips.assign(trips=trips["trips"] * fleets)})
    simulate_tickets(config, Streams(1)).round({"kg": 1, "revenue": 2}).to_csv(folder / f"{fleets}.csv", index=False)
    return folder / f"{fleets}.csv"


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        one, ten = (tickets_of(fleets, Path(folder)) for fleets in (1, 10))
        config = config_of(NAME, {"tickets": str(one)})
        tickets, diesel = config.tickets.frame, config.years.frame.set_index("year")["diesel_price"]
        days = config.trip_lengths.frame.groupby("strategy")["trip_days"].first()
        ours = best_seconds(lambda: simulate(config, 0, Streams(1)))
        plain = best_seconds(lambda: plain_fleet(tickets, days, diesel), 1)
        yield Row(f"Fleet tables from {len(tickets):,} rows", ours, "", None, plain, "pandas, with no pooling")

        command = "run", ROOT / "configs" / f"{NAME}.yaml", "--no-report", "--set"
        took, peak = whole_process(*command, f"tickets={one}", repeats=1)
        what = f"Eight years of {tickets['vessel'].nunique()} vessels from CSV, whole process"
        yield Row(what, took, "under 30 s, 1,000 MB", took < 30 and peak < 1000, megabytes=peak)
        longer, peak = whole_process(*command, f"tickets={ten}", repeats=1)
        yield Row("Ten times the tickets", longer, "12 times as long at most", longer <= 12 * took, megabytes=peak)
    yield default_run(NAME)
