"""What is fitted on the model, and which tests the scaling of its wake rests on †.

Each configuration is a step from its baseline. The rules are ours, and theory.md states them.
"""

from typing import NamedTuple

from wakescale.base.devices import device_key, device_name


class State(NamedTuple):
    """Where the w, t, η_R and C_R of a state of the model come from.

    They are those of the configuration `tested`. A state that was not tested at this loading is
    `tested` less the difference between `fitted` and `without`, which are at another loading.
    """

    tested: str
    fitted: str | None = None
    without: "State | None" = None


class Stage(NamedTuple):
    """The model after one more kind of device was added."""

    device: str
    state: State


class Fitting(NamedTuple):
    """The devices on the model, and the states of the model that a wake method is given."""

    devices: tuple[str, ...]  # the words of all that is fitted, in the order of the chain
    bare: State | None  # the hull for wake scaling; None if the campaign has none
    stages: tuple[Stage, ...]  # the last is the configuration itself; a bare hull has none

    @property
    def scaled_as(self) -> str | None:
        """The word with which the wake of the last step is scaled."""
        return self.stages[-1].device if self.stages else None

    @property
    def words(self) -> list[str]:
        return [device_key(stage.device) for stage in self.stages]

    @property
    def carried(self) -> list[State]:
        """The states that rest on a difference from another loading."""
        states = [self.bare, *(stage.state for stage in self.stages)]
        return [state for state in states if state and state.fitted]


NOTHING_BELOW = Fitting((), None, ())  # stands for the baseline where there is none


def without_devices(name: str) -> Fitting:
    return Fitting((), State(name), ())


def unchanged(name: str, below: Fitting) -> Fitting:
    """The baseline's devices are still on the model, and are scaled with the baseline's word."""
    if below.scaled_as is None:
        return Fitting(below.devices, State(name), ())
    return below._replace(stages=(*below.stages[:-1], Stage(below.scaled_as, State(name))))


def with_device(name: str, word: str, below: Fitting) -> Fitting:
    """A device is added. A word such as "PSD+PSS" may name the whole combination."""
    own = {device_key(part) for part in parts_of(word)}
    earlier = below.stages
    if all(device_key(part) in own for stage in earlier for part in parts_of(stage.device)):
        earlier = ()
    elif below.words[-1] == device_key(word):
        earlier = earlier[:-1]
    stages = (*earlier, Stage(word, State(name)))
    return Fitting(devices_with(below.devices, word), below.bare, stages)


def fitted_like(name: str, other_name: str, other: Fitting, below: Fitting) -> Fitting:
    """The devices of a configuration at another loading.

    A state of the model that the baselines hold at this loading is taken from them. Any other is
    this configuration, less the difference that the other configuration has from that state.
    """
    if other.scaled_as is None:
        return Fitting(other.devices, State(name), ())
    stages = []
    for count, stage in enumerate(other.stages[:-1], 1):
        if below.words[:count] == other.words[:count]:
            stages.append(below.stages[count - 1])
        else:
            stages.append(Stage(stage.device, State(name, other_name, stage.state)))
    bare = below.bare
    if bare is None and other.bare:
        bare = State(name, other_name, other.bare)
    return Fitting(other.devices, bare, (*stages, Stage(other.scaled_as, State(name))))


def parts_of(word: str) -> list[str]:
    """The devices that a word names: two for "PSD+PSS"."""
    return [device_name(part) for part in word.split("+") if part.strip()] or [word]


def devices_with(devices: tuple[str, ...], word: str | None) -> tuple[str, ...]:
    """The words with those of one more device, each once."""
    found = {device_key(device): device for device in devices}
    for part in parts_of(word) if word else ():
        found.setdefault(device_key(part), part)
    return tuple(found.values())
