"""The conformance checks. Each gives what is wrong with one trial, or None."""

import contextlib
import itertools
import textwrap
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from random import Random
from typing import Any, NamedTuple

import attrs
import hypothesis
import numpy as np
from hypothesis import strategies as st

from wakescale.base.errors import InputError, NotApplicableError, PluginError
from wakescale.plugin import FieldMethod, FrictionLine, Identity, WakeMethod
from wakescale.plugin.parameters import check_parameters, parameter_values
from wakescale.records.methods import Entry, Methods
from wakescale.registry.discovery import Registry
from wakescale.registry.entries import BrokenEntry, prepare
from wakescale.registry.guard import Installed, MissingInputsError
from wakescale.testing import stand_ins
from wakescale.testing.memory import Memory
from wakescale.testing.subjects import CheckInput, Outputs, Subject

TOLERANCE = 1e-9
_SETTINGS = hypothesis.settings(
    max_examples=100,
    database=None,
    deadline=None,
    suppress_health_check=list(hypothesis.HealthCheck),
)
_SIMPLEST = hypothesis.settings(_SETTINGS, phases=[hypothesis.Phase.generate])
_FRESH_EVERY = 15  # of the trials; a method may take long to load its tables again
_GUESSES = 800  # enough for three extras of any shape
ConformanceCheck = Callable[[Subject, CheckInput], str | None]


class Outcome(NamedTuple):
    """One check of one method. A failure has the smallest input that shows it.

    Args:
        subject: The method's name, its kind and its distribution.
        check: The name of the check.
        problem: What is wrong, or None if the method passed.
        example: The smallest input that shows the problem.
        error: The exception behind the problem, if there is one.
        skipped: Why the check could not be made.
    """

    subject: str
    check: str
    problem: str | None = None
    example: str | None = None
    error: BaseException | None = None
    skipped: str | None = None

    @property
    def passed(self) -> bool:
        return self.problem is None

    def __str__(self) -> str:
        if self.skipped:
            return f"skip  {self.check}\n{textwrap.fill(self.skipped, 72)}"
        if self.problem is None:
            return f"pass  {self.check}"
        parts = [
            self.problem,
            *([f"The smallest ship that shows it: {self.example}"] if self.example else []),
        ]
        return "\n".join([f"FAIL  {self.check}", *(textwrap.fill(x, 72) for x in parts)])


def outcomes(subject: Subject, registry: Registry) -> Iterator[Outcome]:
    declaration, unused = subject.declaration, Memory(subject.declaration.compute)
    if getattr(declaration, "settings", None):
        yield _settings(subject, registry)
    subject, finite = _with_stand_ins(subject)
    yield finite
    if not finite.passed or finite.skipped:
        return  # every other check would fail for the same reason
    repeated = _search(subject, "deterministic", _deterministic)
    yield (repeated.passed and _remembers(subject, unused)) or repeated
    if not isinstance(declaration, FieldMethod):  # a field's points may depend on one another
        yield _search(subject, "broadcasts", _broadcasts, points=4)
    yield _search(subject, "leaves its input alone", _leaves_input)
    has_function = declaration.compute is not declaration.parsed  # a formula shows what it needs
    if has_function and not isinstance(declaration, FieldMethod | FrictionLine):
        yield _search(subject, "declares what it needs", _declares_needs)
    if has_function and declaration.parsed:
        yield _search(subject, "computes its formula", _computes_formula)
    for identity in getattr(declaration, "identities", ()):
        check = partial(_identical, identity, registry)
        yield _search(subject, str(identity), check, bare=identity.without_device)


def _title(subject: Subject) -> str:
    declaration = subject.declaration
    return f"{declaration.name}: {declaration.kind} from {subject.installed.provider}"


def _settings(subject: Subject, registry: Registry) -> Outcome:
    name = subject.declaration.name
    entry = prepare(name, Entry(wake=name), Methods(), registry.including(subject.installed))
    error = entry.error if isinstance(entry, BrokenEntry) else None
    return Outcome(
        _title(subject), "has valid settings", str(error) if error else None, error=error
    )


def _with_stand_ins(subject: Subject) -> tuple[Subject, Outcome]:
    """The subject with invented values that its formula can read, and whether it is finite."""
    declaration = subject.declaration
    shapes: dict[str, list[Any]] = {
        x.name: stand_ins.for_list(x)
        for x in declaration.parameters
        if x.type in (tuple, list) and x.default is None
    }
    extras = [x for x in (*declaration.needs, *declaration.limits) if x.startswith("extra.")]
    while True:
        for name in extras:
            if name.removeprefix("extra.") not in subject.extra:
                shapes[name] = stand_ins.for_extra(declaration.limits.get(name))
        subject, readable = _first_readable(subject, shapes)
        finite = _search(subject, "finite", _finite)
        missing = finite.error.names if isinstance(finite.error, MissingInputsError) else []
        if not (extras := [x for x in missing if x.startswith("extra.") and x not in shapes]):
            break
    given = [f"extra.{key}" for x in subject.fittings if x.device for key in x.extra]
    unknown = [name for name, values in shapes.items() if values[1:] and name not in given]
    if finite.passed or not unknown:
        return subject, finite
    remedy = "Give an extra with --case (in Python, case= or extra=), and a list a default."
    if not readable and finite.error and stand_ins.may_be_to_blame(finite.error.__cause__):
        why = f"no value that was invented for {', '.join(unknown)} suits it. {remedy}"
        return subject, Outcome(
            finite.subject, "every check", skipped=f"{why} With the first, {finite.problem}"
        )
    problem = f"{finite.problem}. This is with an invented {', '.join(unknown)}. {remedy}"
    return subject, finite._replace(problem=problem)


def _first_readable(subject: Subject, shapes: dict[str, list[Any]]) -> tuple[Subject, bool]:
    """With the first stand-ins on which the formula computes; failing that, the likeliest."""
    guesses = [
        attrs.evolve(subject, invented=dict(zip(shapes, values, strict=True)))
        for values in itertools.islice(itertools.product(*shapes.values()), _GUESSES)
    ]
    for guess in guesses if guesses[1:] else ():
        try:
            guess.run(hypothesis.find(guess.trials(), lambda _: True, settings=_SIMPLEST))
        except PluginError:
            continue
        except NotApplicableError:
            pass  # it reads one more extra
        return guess, True
    return guesses[0], False


def _search(
    subject: Subject, name: str, check: ConformanceCheck, points: int = 1, bare: bool = False
) -> Outcome:
    title = _title(subject)
    latest = Outcome(title, name, "no plausible ship lies within the declared limits")
    failed = False

    def fails(trial: CheckInput) -> bool:
        nonlocal latest, failed
        if not subject.holds_for(trial):
            return False
        error = None
        try:
            problem = check(subject, trial.with_arrays(trial.arrays()))
        except (PluginError, MissingInputsError, InputError) as caught:
            problem, error = str(caught), caught
        except NotApplicableError:
            return False  # it runs a method that does not cover this device, and so is skipped
        if problem is not None or not failed:  # shrinking ends on the smallest failure
            latest, failed = (
                Outcome(title, name, problem, problem and str(trial), error),
                bool(problem),
            )
        return problem is not None

    if any(map(fails, _drawn(subject, points, bare))):
        _find(subject.trials(points, bare), fails)  # meets the same failure, and shrinks it
    return latest


@lru_cache(maxsize=3)
def _drawn(subject: Subject, points: int, bare: bool) -> list[CheckInput]:
    """Drawing takes far longer than checking, so a subject's checks share their trials."""
    drawn: list[CheckInput] = []
    _find(subject.trials(points, bare), drawn.append)
    return drawn


def _find(trials: st.SearchStrategy[CheckInput], wanted: Callable[[CheckInput], Any]) -> None:
    with contextlib.suppress(hypothesis.errors.HypothesisException):
        hypothesis.find(trials, wanted, settings=_SETTINGS, random=Random(0))


def _difference(
    first: Outputs, second: Outputs, tolerance: float = TOLERANCE
) -> tuple[str, str] | None:
    """The first output that differs, as each of the two has it."""
    for name, x in first.items():
        y = second.get(name)
        if y is None or not np.allclose(x, y, tolerance, tolerance * 1e-3, equal_nan=True):
            label = f"{name} = " if len(first) > 1 else ""
            return f"{label}{x}", "none" if y is None else f"{y}"
    return None


def _finite(subject: Subject, trial: CheckInput) -> None:
    subject.run(trial)


def _deterministic(subject: Subject, trial: CheckInput) -> str | None:
    found = _difference(subject.run(trial), subject.run(trial), 0)
    return f"it gave {found[0]}, and then {found[1]}" if found else None


def _remembers(subject: Subject, unused: Memory) -> Outcome | None:
    """A method that keeps its first answer repeats itself well, so it is also run as if new."""
    for trial in filter(subject.holds_for, _drawn(subject, 1, False)[::-_FRESH_EVERY]):
        used = Memory(subject.declaration.compute)
        try:
            later = subject.run(trial)
            unused.restore()
            found = _difference(subject.run(trial), later, 0)
        except (PluginError, NotApplicableError):
            continue
        finally:
            used.restore()
        if found:
            problem = (
                f"it gives {found[0]} in its first call, and {found[1]} after other ships. It "
                "probably keeps an earlier answer: compute the result anew in every call"
            )
            return Outcome(_title(subject), "deterministic", problem, str(trial))
    return None


def _computes_formula(subject: Subject, trial: CheckInput) -> str | None:
    own = subject.installed
    formula = attrs.evolve(own.declaration, compute=None)
    by_formula = Subject(Installed(formula, own.provider, own.registry)).run(trial)
    found = _difference(by_formula, subject.run(trial))
    return f"`formula` gives {found[0]}, and `compute` gives {found[1]}" if found else None


def _broadcasts(subject: Subject, trial: CheckInput) -> str | None:
    for batch, members in subject.batches(trial):
        together = subject.run(batch)
        for place, member in members:
            share = {name: x[place] for name, x in together.items()}
            if found := _difference(subject.run(member), share):
                return f"a point gives {found[0]} alone, and {found[1]} in a batch"
    return None


def _leaves_input(subject: Subject, trial: CheckInput) -> str | None:
    before = {name: values.copy() for name, values in trial.arrays().items()}
    subject.run(trial)  # writing to an array fails here, unless the method unlocks it first
    changed = [name for name, x in trial.arrays().items() if not np.array_equal(x, before[name])]
    return f"it changed {', '.join(changed)}" if changed else None


def _declares_needs(subject: Subject, trial: CheckInput) -> str | None:
    try:
        subject.run(subject.with_declared_inputs_only(trial))
    except MissingInputsError as skip:
        return f"{skip}; add that to `needs`"
    return None


def _identical(
    identity: Identity, registry: Registry, subject: Subject, trial: CheckInput
) -> str | None:
    other = Subject(registry.get(WakeMethod, identity.same_as))
    check_parameters(subject.declaration.parameters, identity.at)
    check_parameters(other.declaration.parameters, identity.other_at)
    try:
        values = parameter_values(other.declaration.parameters, identity.other_at, trial.x.device)
    except NotApplicableError:
        return None  # the other method has no result for this device
    ours = subject.run(trial._replace(parameters={**trial.parameters, **identity.at}))
    theirs = other.run(trial._replace(parameters=values))
    found = _difference({"wake": ours["wake"]}, theirs)
    return f"it gives {found[0]}, and {identity.same_as} gives {found[1]}" if found else None
