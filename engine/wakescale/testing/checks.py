"""The conformance checks. Each gives what is wrong with one trial, or None."""

import contextlib
import textwrap
from collections.abc import Callable, Iterator
from functools import partial
from random import Random
from typing import NamedTuple

import hypothesis
import numpy as np
from hypothesis import strategies as st

from wakescale.base.arrays import Array
from wakescale.base.errors import InputError, NotApplicableError, PluginError
from wakescale.plugin import FieldMethod, FrictionLine, Identity, WakeMethod
from wakescale.plugin.parameters import check_parameters, parameter_values
from wakescale.registry.discovery import Registry
from wakescale.testing.subjects import Subject, Trial

TOLERANCE = 1e-9
_SETTINGS = hypothesis.settings(
    max_examples=100,
    database=None,
    deadline=None,
    suppress_health_check=list(hypothesis.HealthCheck),
)
Check = Callable[[Subject, Trial], str | None]


class Outcome(NamedTuple):
    """One check of one method. A failure has the smallest input that shows it."""

    subject: str
    check: str
    problem: str | None = None
    example: str | None = None
    error: BaseException | None = None

    @property
    def passed(self) -> bool:
        return self.problem is None

    def __str__(self) -> str:
        if self.problem is None:
            return f"pass  {self.check}"
        parts = [
            self.problem,
            *[f"The smallest ship that shows it: {self.example}"] * bool(self.example),
        ]
        return "\n".join([f"FAIL  {self.check}", *(textwrap.fill(x, 72) for x in parts)])


def outcomes(subject: Subject, registry: Registry) -> Iterator[Outcome]:
    declaration = subject.declaration
    finite = _search(subject, "finite", _finite, subject.trials())
    yield finite
    if not finite.passed:
        return  # every other check would fail for the same reason
    yield _search(subject, "deterministic", _deterministic, subject.trials())
    if not isinstance(declaration, FieldMethod):  # a field's points may depend on one another
        yield _search(subject, "broadcasts", _broadcasts, subject.trials(4))
    yield _search(subject, "leaves its input alone", _leaves_input, subject.trials())
    if not isinstance(declaration, FieldMethod | FrictionLine):
        yield _search(subject, "declares what it needs", _declares_needs, subject.trials())
    for identity in getattr(declaration, "identities", ()):
        trials = subject.trials(devices=[None] if identity.without_device else None)
        yield _search(subject, str(identity), partial(_identical, identity, registry), trials)


def _search(subject: Subject, name: str, check: Check, trials: st.SearchStrategy[Trial]) -> Outcome:
    title = (
        f"{subject.declaration.name}: {subject.declaration.kind} from {subject.installed.provider}"
    )
    latest = Outcome(title, name, "no plausible ship lies within the declared limits")
    failed = False

    def fails(trial: Trial) -> bool:
        nonlocal latest, failed
        if not subject.holds_for(trial):
            return False
        error = None
        try:
            problem = check(subject, trial.with_arrays(trial.arrays()))
        except (PluginError, NotApplicableError, InputError) as caught:
            problem, error = str(caught), caught
        if problem is not None or not failed:  # shrinking ends on the smallest failure
            latest, failed = (
                Outcome(title, name, problem, problem and str(trial), error),
                bool(problem),
            )
        return problem is not None

    with contextlib.suppress(hypothesis.errors.HypothesisException):
        hypothesis.find(trials, fails, settings=_SETTINGS, random=Random(0))
    return latest


def _differ(first: Array, second: Array) -> bool:
    return not np.allclose(first, second, rtol=TOLERANCE, atol=TOLERANCE * 1e-3)


def _finite(subject: Subject, trial: Trial) -> None:
    subject.run(trial)


def _deterministic(subject: Subject, trial: Trial) -> str | None:
    first, second = subject.run(trial), subject.run(trial)
    return None if np.array_equal(first, second) else f"it gave {first}, and then {second}"


def _broadcasts(subject: Subject, trial: Trial) -> str | None:
    for batch, members in subject.batches(trial):
        together = subject.run(batch)
        for place, member in members:
            if _differ(together[place], alone := subject.run(member)):
                return f"a point gives {alone} alone, and {together[place]} in a batch"
    return None


def _leaves_input(subject: Subject, trial: Trial) -> str | None:
    before = {name: values.copy() for name, values in trial.arrays().items()}
    subject.run(trial)  # writing to an array fails here, unless the method unlocks it first
    changed = [name for name, x in trial.arrays().items() if not np.array_equal(x, before[name])]
    return f"it changed {', '.join(changed)}" if changed else None


def _declares_needs(subject: Subject, trial: Trial) -> str | None:
    try:
        subject.run(subject.with_declared_inputs_only(trial))
    except NotApplicableError as skip:
        return f"{skip}; add that to `needs`"
    return None


def _identical(
    identity: Identity, registry: Registry, subject: Subject, trial: Trial
) -> str | None:
    other = Subject(registry.get(WakeMethod, identity.same_as), {})
    check_parameters(subject.declaration.parameters, identity.at)
    check_parameters(other.declaration.parameters, identity.other_at)
    try:
        values = parameter_values(other.declaration.parameters, identity.other_at, trial.x.device)
    except NotApplicableError:
        return None  # the other method has no answer for this device
    ours = subject.run(trial._replace(parameters={**trial.parameters, **identity.at}))
    theirs = other.run(trial._replace(parameters=values))
    return (
        f"it gives {ours}, and {identity.same_as} gives {theirs}" if _differ(ours, theirs) else None
    )
