"""What can be checked without other people's data. The tests refit albacore and swordfish, where those are at hand."""

from fishsim.fisheries.production.model import fmsy, shape_of
from fishsim.plugin import Claim, Run, about, below

_QUICK = {"chains": 2, "draws": 600, "retrospective.peels": 0, "leave_one_out": False}


def _largest_miss(run: Run) -> float:
    posterior = run(_QUICK).summary["posterior"].set_index("parameter").loc[["r", "carrying_capacity", "msy"]]
    return ((posterior["mean"] - posterior["truth"]) / posterior["sd"]).abs().max()


def _swordfish_msy(bmsy_over_k: float) -> float:
    return float(fmsy(0.372, shape_of(bmsy_over_k)) * bmsy_over_k * 111_469)


CLAIMS = (
    Claim(
        "Largest miss of the true r, K and MSY (posterior SDs)",
        "A test at 5% of all three together",
        below(2.39),
        _largest_miss,
        evidence="simulation",
        finding="The model recovers a stock from noisy indices",
        refuted_by={"priors.observation_sd": 0.001, "priors.process_sd": 0.03},
    ),
    Claim(
        "Swordfish MSY, from JABBA's median r and K (t)",
        "JABBA's base case",
        about(13_978, 0.01),  # a median of products is only near the product of medians
        lambda run: _swordfish_msy(0.4),
        evidence="arithmetic",
        finding="Our production curve is JABBA's",
        refuted_by=lambda run: _swordfish_msy(0.5),
    ),
)
