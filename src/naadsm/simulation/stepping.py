"""One iteration, a day at a time."""

from __future__ import annotations

import hashlib
import numbers
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from naadsm._core.engine import Engine
from naadsm._version import __version__
from naadsm.errors import InputError
from naadsm.scenario import Scenario
from naadsm.simulation.arguments import LARGEST_COUNT, Units, positions_of, seed_or_new, whole_number
from naadsm.simulation.compiling import CompiledScenario, compile_scenario
from naadsm.simulation.custody import Custody
from naadsm.simulation.records import STOP_REASONS, Records
from naadsm.simulation.views import Known, Truth

if TYPE_CHECKING:
    from naadsm.results import Results

# In the order of _core/orders.pxd.
_ORDERS = ("quarantine", "vaccinate", "destroy", "infect", "focus")
_CONTACTS = ("direct", "indirect")
_LARGEST_MULTIPLIER = 1000


class _Action(NamedTuple):
    """A call of an engine's method between days. The seed and these are all that it takes to repeat an outbreak."""

    day: int
    method: str
    arguments: tuple[Any, ...]


class Simulation:
    """One outbreak, to step through, look at, act on and branch.

    Left alone, it is the very outbreak that `naadsm.run` gives for the same seed and iteration. Actions belong to
    the day just run (day 0 before the first step), and go through the model's own queues, counts and costs.
    Units are given as positions in the population, as IDs (text), or as a true/false value for each unit.

    Args:
        scenario: What to simulate.
        seed: By default the scenario's, or else a new one.
        iteration: Which of the seed's outbreaks, from 1.
    """

    def __init__(self, scenario: Scenario, *, seed: int | None = None, iteration: int = 1) -> None:
        if not isinstance(scenario, Scenario):
            raise InputError(f"The scenario is {scenario!r}. Give a Scenario, such as naadsm.load returns.")
        seed = seed_or_new(scenario.run.seed if seed is None else seed)
        iteration = whole_number(iteration, "iteration", least=1)
        compiled = compile_scenario(scenario)
        engine = Engine(compiled.model, events=True)
        engine.begin(seed, iteration)
        self._adopt(compiled, engine, seed, [])

    def _adopt(self, compiled: CompiledScenario, engine: Engine, seed: int, actions: list[_Action]) -> None:
        self._compiled = compiled
        self._custody = Custody(engine)
        self._seed = seed
        self._iteration = engine.iteration
        self._actions = actions
        self._in_batch = False

    @property
    def scenario(self) -> Scenario:
        """What is simulated."""
        return self._compiled.scenario

    @property
    def seed(self) -> int:
        """The seed that the outbreak began with."""
        return self._seed

    @property
    def iteration(self) -> int:
        """Which of the seed's outbreaks this is."""
        return self._iteration

    @property
    def day(self) -> int:
        """The last day that was run; 0 at the start."""
        with self._custody.engine() as engine:
            return engine.day

    @property
    def stop_reason(self) -> str | None:
        """Why the outbreak stopped, or None while it goes on."""
        with self._custody.engine() as engine:
            return STOP_REASONS[engine.stop_reason] if engine.stop_reason else None

    @property
    def finished(self) -> bool:
        """Whether the scenario's stopping rule has been met."""
        return self.stop_reason is not None

    @property
    def known(self) -> Known:
        """What the authorities know: detections, quarantines, zones and queues."""
        return Known(self._custody, self._compiled.zone_names)

    @property
    def truth(self) -> Truth:
        """The units' real states."""
        return Truth(self._custody)

    def step(self) -> None:
        """Run one day. Raises RuntimeError once the outbreak has finished."""
        self._refuse_if_finished()
        self.run(until=self.day + 1)

    def run(self, *, until: int | None = None) -> None:
        """Run through day `until`, or to the end if that comes first."""
        if self._in_batch:
            raise RuntimeError("A policy cannot run the simulation that it is given. To look ahead, run a fork().")
        last_day = LARGEST_COUNT if until is None else whole_number(until, "until", least=self.day)
        with self._custody.engine() as engine:
            _advance(engine, last_day)

    def quarantine(self, units: Units) -> None:
        """Quarantine units for good, from tomorrow."""
        self._order("quarantine", units)

    def vaccinate(self, units: Units) -> None:
        """Put units at the front of the vaccination queue, behind earlier orders.

        The teams serve them within their capacity, whether or not a trigger has started the programme.
        """
        self._order("vaccinate", units)

    def destroy(self, units: Units) -> None:
        """Quarantine units, and put them at the front of the destruction queue, behind earlier orders.

        The scenario's delay and capacity count from the first detection or order, whichever comes first.
        """
        self._order("destroy", units)

    def infect(self, units: Units) -> None:
        """Infect those of the units that are susceptible. They are latent from tomorrow."""
        self._order("infect", units)

    def add_zone_focus(self, units: Units) -> None:
        """Draw all the scenario's zones around units, from tomorrow."""
        if not self._compiled.zone_names:
            raise InputError("The scenario has no zones, so a focus would do nothing. Add a zone to the scenario.")
        self._order("focus", units)

    def set_destruction_capacity(self, units_per_day: int | None) -> None:
        """Replace the scenario's capacity from tomorrow; None restores it."""
        self._act("set_destruction_capacity", _capacity(units_per_day))

    def set_vaccination_capacity(self, units_per_day: int | None) -> None:
        """Replace the scenario's capacity from tomorrow; None restores it."""
        self._act("set_vaccination_capacity", _capacity(units_per_day))

    def set_movement_multiplier(
        self,
        multiplier: float,
        *,
        production_type: str | None = None,
        contact: Literal["direct", "indirect"] | None = None,
    ) -> None:
        """Scale contact rates from tomorrow, on top of the scenario's movement controls; 1 restores them.

        Args:
            multiplier: From 0 (a standstill) to 1,000. It replaces any that was set before.
            production_type: Of the sources; by default all.
            contact: By default both kinds.
        """
        if not isinstance(multiplier, numbers.Real) or not 0 <= multiplier <= _LARGEST_MULTIPLIER:
            raise InputError(f"multiplier is {multiplier!r}. Give a number from 0 to {_LARGEST_MULTIPLIER:,}.")
        routes = _chosen(contact, _CONTACTS, "contact")
        for source in _chosen(production_type, self.scenario.production_types, "production_type"):
            for route in routes:
                self._act("set_movement_multiplier", source, route, float(multiplier))

    def fork(self, *, seed: int | None = None) -> Simulation:
        """An independent, exact copy. With a seed, the present is the same and the future is drawn anew.

        What has been drawn already stands: the periods of current infections, and whatever is in transit.
        """
        twin = Simulation.__new__(Simulation)
        with self._custody.engine() as engine:
            twin._adopt(self._compiled, engine.copy(), self._seed, list(self._actions))
        if seed is not None:
            twin._act("change_future", seed_or_new(seed), even_if_finished=True)
        return twin

    def results(self) -> Results:
        """The days so far, with their events, as results of one iteration."""
        from naadsm.results import Results
        from naadsm.results.parts import Recording

        if self.day == 0:
            raise RuntimeError("There are no results before the first day. Call step() or run() first.")
        with self._custody.engine() as engine:
            twin, was_changed = engine.copy(), bool(self._actions)
        twin.close()
        recording = Recording(self.scenario, seed=self._seed, events=True, policy=was_changed)
        part = recording.part(Records(**twin.collect()))
        return Results(recording, parts=[part], wanted=part.iterations)

    def __repr__(self) -> str:
        return f"<Simulation of iteration {self._iteration}, seed {self._seed}>"

    def __copy__(self) -> Simulation:
        return self.fork()

    def __deepcopy__(self, memo: object) -> Simulation:
        return self.fork()

    def __getstate__(self) -> dict[str, Any]:
        # The recipe is far smaller than the state, and a damaged one cannot corrupt the core's memory.
        with self._custody.engine() as engine:
            return {
                "version": __version__,
                "scenario": self.scenario,
                "seed": self._seed,
                "iteration": self._iteration,
                "actions": [tuple(action) for action in self._actions],
                "day": engine.day,
                "fingerprint": _fingerprint(engine),
            }

    def __setstate__(self, state: dict[str, Any]) -> None:
        compiled = compile_scenario(state["scenario"])
        actions = [_Action(*action) for action in state["actions"]]
        engine = Engine(compiled.model, events=True)
        engine.begin(state["seed"], state["iteration"])
        for action in actions:
            _advance(engine, action.day)
            getattr(engine, action.method)(*action.arguments)
        _advance(engine, state["day"])
        if _fingerprint(engine) != state["fingerprint"]:
            raise InputError(
                f"This simulation was pickled by naadsm {state['version']}, and comes out differently here "
                f"(naadsm {__version__}). Open it with the version and on the platform that made it."
            )
        self._adopt(compiled, engine, state["seed"], actions)

    def _refuse_if_finished(self) -> None:
        if self.finished:
            raise RuntimeError(f"The outbreak stopped on day {self.day} ({self.stop_reason}). Check `finished` first.")

    def _order(self, order: str, units: Units) -> None:
        self._act("order", _ORDERS.index(order), positions_of(units, self.scenario.population))

    def _act(self, method: str, *arguments: Any, even_if_finished: bool = False) -> None:
        if not even_if_finished:
            self._refuse_if_finished()
        with self._custody.engine() as engine:
            self._actions.append(_Action(engine.day, method, arguments))
            getattr(engine, method)(*arguments)


def run_under_policy(
    compiled: CompiledScenario,
    engine: Engine,
    seed: int,
    iteration: int,
    policy: Callable[[Simulation], object],
    pause: Callable[[], None],
) -> Records:
    """Run one iteration on a batch's engine, calling the policy before each day."""
    engine.begin(seed, iteration)
    simulation = Simulation.__new__(Simulation)
    simulation._adopt(compiled, engine, seed, [])
    simulation._in_batch = True
    try:
        while not engine.stop_reason:
            policy(simulation)
            with simulation._custody.engine():
                engine.advance(engine.day + 1)
            pause()
    finally:
        simulation._custody.withdraw(f"Iteration {iteration} is over. A policy can keep a fork() of it instead.")
    engine.close()
    return Records(**engine.collect())


def _advance(engine: Engine, last_day: int) -> None:
    while not engine.stop_reason and engine.day < last_day:
        engine.advance(last_day)


def _fingerprint(engine: Engine) -> str:
    digest = hashlib.sha256(engine.counts_so_far().tobytes())
    digest.update(engine.unit_column("state").tobytes())
    return digest.hexdigest()


def _capacity(units_per_day: object) -> int | None:
    return None if units_per_day is None else whole_number(units_per_day, "units_per_day", least=0)


def _chosen(choice: str | None, choices: tuple[str, ...], name: str) -> range | list[int]:
    if choice is None:
        return range(len(choices))
    if choice not in choices:
        raise InputError(f"{name} is {choice!r}. Choose from {', '.join(map(repr, choices))}, or leave it out for all.")
    return [choices.index(choice)]
