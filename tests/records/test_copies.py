"""Records stay read-only, and errors stay whole, after copying and pickling."""

import copy
import pickle

import attrs
import numpy as np
import pytest

import wakescale
from support import pasted, with_table
from wakescale.base.errors import MislabelledError, PluginError, UnfitCaseError, WakescaleError
from wakescale.plugin import WakeInput
from wakescale.registry.guard import MissingInputsError

COPIES = [lambda x: x, copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]


def arrays(value):
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, dict | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from arrays(item)
    elif attrs.has(type(value)):
        yield from arrays(attrs.asdict(value, recurse=False))


@pytest.mark.parametrize("copied", COPIES)
def test_no_array_of_a_case_or_a_study_can_be_written_to(copied):
    mine = np.ones(3)
    case = attrs.evolve(wakescale.load_example("tanker"), extra={"a": mine, "b": [{"c": mine}]})
    mine[0] = 2
    assert copied(case).extra["a"][0] == 1
    study = wakescale.compare(case)
    found = [*arrays(copied(case)), *arrays(copied(study))]
    assert len(found) > 100
    assert not any(x.flags.writeable for x in found)
    assert str(copied(study)) == str(study)


def test_a_changed_copy_of_a_case_gives_its_own_result():
    """2 % more torque is 2 % more power, under the thrust identity."""
    case = copy.deepcopy(wakescale.load_example("tanker"))
    before = wakescale.predict(case, "ittc2021").result("stator")["delivered_power_kw"]
    stator = case.configurations["stator"]
    with pytest.raises(ValueError, match="read-only"):
        stator.propulsion.torque_nm[:] *= 1.02
    test = attrs.evolve(stator.propulsion, torque_nm=1.02 * stator.propulsion.torque_nm)
    changed = {**case.configurations, "stator": attrs.evolve(stator, propulsion=test)}
    after = wakescale.predict(attrs.evolve(case, configurations=changed), "ittc2021")
    assert after.result("stator")["delivered_power_kw"] == pytest.approx(1.02 * before)


def raised(job):
    with pytest.raises(WakescaleError) as caught:
        job()
    return caught.value


def test_every_error_survives_pickling():
    path = with_table("tanker", "configurations.bare.resistance", pasted("speed, drag\n1, 2"))
    x = WakeInput(w_device=0.4, t_device=0.2, friction_ratio=0.5)
    for error in (
        wakescale.InputError("cause", "Remedy.", file="a.toml", place="key", index=3),
        MislabelledError("cause", "KQ", 10),
        UnfitCaseError("cause", "Remedy."),
        MissingInputsError(["beam_m"]),
        PluginError("cause"),
        raised(lambda: wakescale.load_case(path)),
        raised(lambda: x.beam_m),
        raised(lambda: x.extra["depth"]),
    ):
        clone = pickle.loads(pickle.dumps(error))
        assert (type(clone), str(clone), clone.args) == (type(error), str(error), error.args)
        assert vars(clone).keys() == vars(error).keys()
