"""One report with all five analyses, on made-up inputs."""

from collections.abc import Callable
from pathlib import Path

from orbitrisk.avoidance.optimizer import optimize_policies
from orbitrisk.base.types import Progress
from orbitrisk.base.workers import part_of
from orbitrisk.engine.flux import impact_distribution
from orbitrisk.examples import example_messages
from orbitrisk.launch.gap import launch_gap
from orbitrisk.launch.synthetic import WINDOW, synthetic_launch
from orbitrisk.mission.risk import mission_risk
from orbitrisk.model.catalog import Catalog
from orbitrisk.model.orbit import Orbit
from orbitrisk.probability.event_burns import with_burns
from orbitrisk.probability.ranking import assess_all
from orbitrisk.report.page import Section, write_sections
from orbitrisk.report.panels import population_panels
from orbitrisk.result import Result

_LEAD = "The catalog, the messages and the launch are made up: no object or event here is real."
_SAMPLES = 1000


def write_tour(
    catalog: Catalog, events: Result, path: Path, threads: int | None, progress: Progress
) -> None:
    """`events` are the catalog's screening."""

    def messages() -> Section:
        assessed = assess_all(example_messages(), threads=threads)
        return Section(with_burns(assessed, "6h", None, 1e-7, threads=threads))

    def policies() -> Section:
        return Section(optimize_policies(maneuvers_per_year=3.2, threads=threads))

    def mission() -> Section:
        orbit = Orbit(480, 480, 97.3)
        risk = mission_risk(catalog, orbit, "5y", 4, mass_kg=200, threads=threads)
        return Section(risk, population_panels(risk, catalog, impact_distribution(catalog, orbit)))

    def launch() -> Section:
        launch = synthetic_launch()
        return Section(launch_gap(launch.cloud(_SAMPLES), launch.station, *WINDOW, threads=threads))

    stops: list[Callable[[], Section]] = [messages, policies, mission, launch]
    sections = [Section(events)]
    for stop in stops:
        part_of(progress, 0, 1)(len(sections) / (len(stops) + 2))
        sections.append(stop())
    write_sections(sections, path, "A tour of orbitrisk", _LEAD)
