"""The time of one call, and the one table of how its phases share it."""

from collections.abc import Iterator, Sequence
from enum import Enum
from time import perf_counter

DEFAULT_SECONDS = 10.0
GRACE_SECONDS = 0.1
"""What a phase has however late it starts, if a small problem's answer would suffer without."""
_LEAST_SECONDS = 1e-3
# A time limit holds if it is passed by no more than this factor.
_LEEWAY = 1.2


class Share(float, Enum):
    """The most that a phase may take of the time that is left when it starts."""

    ALL = 1.0
    # The last phase of a result, which leaves time to make its rows.
    BEFORE_ROWS = 0.95
    # A pilot, which shows how much work the run after it needs.
    SAMPLING_PILOT = 0.02
    CUT_TREE_PILOT = 0.03
    # Their least pass may take longer than that, and is given up for crude sampling after this.
    FIRST_CUT_TREES = 0.8
    # The same where failures are common, if their plain samples will make up for it.
    SAMPLING_TREES = 0.2
    PILOT = 0.1
    TIMING_RUN = 0.15
    FIRST_REPLICATES = 0.5
    # An exact sweep, which is given up for an estimate if it does not finish.
    EXACT_RELIABILITY = 0.7
    EXACT_OBJECTIVE = 0.5
    EXACT_PLAN = 0.25
    # What `auto` spends before it estimates. The first narrowed networks cost much to find, and
    # can make any estimate needless, so the bounds may overrun.
    BOUNDS = 0.17
    BOUNDS_AT_MOST = 0.45
    AUTO_PILOT = 0.08
    NARROWING = 0.3
    # Scenarios are planned to leave a margin, and one of them may overrun its portion.
    SCENARIOS = 0.7
    SAMPLED_SCENARIOS = 0.75
    # Many scenarios cost more for each sample than the one that was timed, and have rows to make.
    MANY_SCENARIOS = 0.6
    SCENARIOS_AT_MOST = 1.1
    EXPLAINING = 0.4
    # Of one analysis's time, for the delays of a report that is about something else.
    DELAY_BESIDE = 0.3
    REPAIRS = 0.75
    PAIRS = 0.85
    # The phases of a plan, in the order in which they run, and one pass for a gradient.
    GREEDY = 0.45
    BREEDING = 0.6
    BREEDING_BEFORE_CURVE = 0.3
    BUDGET_CURVE = 0.55
    PRUNING = 0.3
    PLAN_STEPS = 0.8
    GAIN_ERRORS = 0.6
    EXACT_GRADIENT = 0.1
    GRADIENT = 0.005


class Budget:
    """Seconds for whatever improves with time. The clock starts when it is made."""

    def __init__(self, seconds: float, *, binding: bool) -> None:
        self.seconds = seconds
        self.binding = binding
        """The user set it, so it ends a fixed amount of work too."""
        self._start = perf_counter()

    @classmethod
    def of(cls, time_limit: float | None) -> "Budget":
        return cls(time_limit or DEFAULT_SECONDS, binding=time_limit is not None)

    @property
    def elapsed(self) -> float:
        return perf_counter() - self._start

    @property
    def left(self) -> float:
        return max(0.0, self.seconds - self.elapsed)

    @property
    def overrun(self) -> bool:
        return self.binding and self.elapsed > _LEEWAY * self.seconds

    def portion(self, share: Share, among: float = 1) -> float:
        """The seconds for each of `among` tasks, which have this share together."""
        return max(share * self.left / among, _LEAST_SECONDS)

    def split(self, weights: Sequence[float]) -> Iterator["Budget"]:
        """A budget for each of some phases that run one after another.

        Each is made when it is asked for, and so gains from what earlier ones left unused. It
        never has less than was set aside for it, since it may be needed for any answer at all.
        """
        planned = self.left / sum(weights)
        for at, weight in enumerate(weights):
            seconds = max(weight * planned, self.portion(Share.ALL, sum(weights[at:]) / weight))
            yield Budget(seconds, binding=self.binding)
