"""How much longer trips take, in a report that has another objective."""

from dataclasses import replace

from relnet.commands.delay.analysis import place_delays
from relnet.commands.delay.result import Delay
from relnet.engine.objectives.delay import DelayObjective
from relnet.engine.runtime.budget import Budget, Share
from relnet.engine.runtime.call import Call
from relnet.engine.runtime.limits import MethodOptions
from relnet.model.errors import InputError, LimitError
from relnet.model.network import Network
from relnet.model.notices import Notice, as_notice
from relnet.model.question import Question
from relnet.prepare.travel.times import has_travel_times

# A sample of the routes costs hundreds of those that only ask who is connected.
_MOST_SAMPLES = 4096


def delays_if_timed(
    network: Network, question: Question, work: MethodOptions, call: Call
) -> Delay | None:
    """Nobody asked for them, so they have a part of the time, and a fault draws only a warning."""
    if question.max_distance is not None:
        return None
    part = call.child(call.limits, Budget(Share.DELAY_BESIDE * call.budget.seconds, binding=True))
    own = replace(work, samples=work.samples and min(work.samples, _MOST_SAMPLES), replicates=None)
    try:
        if not has_travel_times(network):
            return None
        found, _ = place_delays(DelayObjective(network, question), "auto", own, part)
    except (InputError, LimitError) as error:
        if call.stopped:
            raise
        call.warnings.append(Notice("delays_left_out", error=str(error)))
        return None
    on_time = (each for each in found.warnings if as_notice(each).code != "over_time_limit")
    return replace(found, warnings=tuple(on_time))
