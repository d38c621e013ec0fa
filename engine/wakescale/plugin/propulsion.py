"""The contract of the analysis of a self-propulsion test."""

from typing import ClassVar, Literal, Protocol

import attrs

from wakescale.base.arrays import Array, Real, as_array
from wakescale.plugin.calls import with_gaps_noted
from wakescale.plugin.declaration import Declaration
from wakescale.plugin.inputs import ABSENT, SpeedInputs

__all__ = ["PropulsionAnalysis", "PropulsionInput"]


class ModelCurves(Protocol):
    def coefficient(self, name: str, j: Array, rate: Array, viscosity: Array) -> Array: ...

    def advance_ratio(self, name: str, value: Array, rate: Array, viscosity: Array) -> Array: ...


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class PropulsionInput(SpeedInputs):
    """What a propulsion analysis receives. Each array has a value for each run, at model scale.

    Repeats at one speed come as their mean. The four functions read the model's open-water curves,
    and give NaN outside the open-water table.

    Args:
        speed_m_s: The model's speed, in m/s.
        rate_rps: The rate of revolution, in 1/s.
        thrust_n: The thrust of one shaft, in N.
        torque_nm: The torque of one shaft, in N m.
        tow_force_n: The tow force that was applied, in N.
        corrected_resistance_n: The model's resistance R_C in the water of this test, in N.
        kt_model: The thrust coefficient K_TM behind the hull.
        kq_model: The torque coefficient K_QM behind the hull.
        density_model_kg_m3: The density of the tank's water, in kg/m³.
        viscosity_model_m2_s: The kinematic viscosity of the tank's water, in m²/s.
        shafts: The number of shafts.
        identity: The setting `identity`: "thrust" or "torque".
    """

    speed_m_s: Array
    rate_rps: Array
    thrust_n: Array
    torque_nm: Array
    tow_force_n: Array
    corrected_resistance_n: Array
    kt_model: Array
    kq_model: Array
    density_model_kg_m3: Array
    viscosity_model_m2_s: Array
    shafts: int = 1
    identity: str = "thrust"
    _curves: ModelCurves = attrs.field(default=ABSENT, alias="_curves")

    def kt_at(self, j: Real) -> Array:
        """The open-water K_T.

        Args:
            j: The advance ratio J of each run.
        """
        return with_gaps_noted(self._curves.coefficient("kt", as_array(j), *self._flow()))

    def kq_at(self, j: Real) -> Array:
        """The open-water K_Q.

        Args:
            j: The advance ratio J of each run.
        """
        return with_gaps_noted(self._curves.coefficient("kq", as_array(j), *self._flow()))

    def j_at_kt(self, kt: Real) -> Array:
        """The advance ratio J at which the propeller has this K_T in open water.

        Args:
            kt: The thrust coefficient of each run.
        """
        return with_gaps_noted(self._curves.advance_ratio("kt", as_array(kt), *self._flow()))

    def j_at_kq(self, kq: Real) -> Array:
        """The advance ratio J at which the propeller has this K_Q in open water.

        Args:
            kq: The torque coefficient of each run.
        """
        return with_gaps_noted(self._curves.advance_ratio("kq", as_array(kq), *self._flow()))

    def _flow(self) -> tuple[Array, Array]:
        """A series of curves is read at each run's own Reynolds number."""
        return self.rate_rps, self.viscosity_model_m2_s


@attrs.frozen(kw_only=True, eq=False, slots=False)
class PropulsionAnalysis(Declaration):
    """`compute(x: PropulsionInput)` returns (w_M, t, η_R) of each run.

    The engine groups the runs, fits load-varied ones against the load, and fairs the factors.

    Args:
        curves: Which curves the input reads. "matched" is `open_water_low` or `open_water_series`
            where the case has them. "open_water" is that test alone.
    """

    functions: ClassVar[tuple[str, ...]] = ("kt_at", "kq_at", "j_at_kt", "j_at_kq")

    curves: Literal["matched", "open_water"] = "matched"

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.curves not in ("matched", "open_water"):
            raise ValueError(f'{self.name}: `curves` must be "matched" or "open_water"')
