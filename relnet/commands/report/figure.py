"""The report's main map, as a figure."""

from relnet.commands.delay.figure import add_delay
from relnet.commands.importance.figure import add_importance
from relnet.commands.isolation.figure import add_curves, add_isolation
from relnet.commands.report.result import Report
from relnet.engine.objectives import effect_of
from relnet.model.network import Network
from relnet.render.figures.figure import Figure
from relnet.render.figures.map import Map
from relnet.render.terminal import phrases


def plot(figure: Figure, result: Report, network: Network) -> None:
    map_ = Map(figure, network)
    if result.importance:
        add_importance(map_, result.importance)
    if result.delay and result.objective == "delay":
        add_delay(figure, map_, result.delay)
    elif result.isolation:
        add_isolation(figure, map_, result.isolation)
        add_curves(figure, result.isolation)
    else:
        note = [phrases.headline(result, effect_of(result)), *phrases.route_sentences(result)]
        figure.title("The links that matter most", " ".join(note))
    map_.finish(places=not result.isolation)
