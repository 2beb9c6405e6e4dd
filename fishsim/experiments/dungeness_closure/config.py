"""The keys of dungeness_closure."""

from fishsim.fisheries.dungeness.config import ModelConfig
from fishsim.fisheries.dungeness.keys import ClosureWeek
from fishsim.plugin import Config, published, setting


class ClosureKeys(Config):
    closure_weeks: list[ClosureWeek] = published(
        list(range(21, 39)), "Closures to compare, each as its first closed week", source="section 4.5", min_length=1
    )
    baseline_week: ClosureWeek = published(38, "The closure that the others are compared with", source="section 4.5")
    focus_week: ClosureWeek = setting(
        29, "If no closure pays, winners and losers are shown for the one nearest this week"
    )


class DungenessConfig(ModelConfig, ClosureKeys):
    @property
    def closures(self) -> list[int]:
        """Every closure that is simulated, the baseline too, earliest first."""
        return sorted({*self.closure_weeks, self.baseline_week})

    def unused_keys(self) -> set[str]:
        return super().unused_keys() | (set() if self.calibrate else {"averaged_weeks"})
