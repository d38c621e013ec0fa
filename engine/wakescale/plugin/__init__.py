"""The plugin contract. Authors import from here alone; what is here stays in later versions."""

from wakescale.base.arrays import Array
from wakescale.physics.wake import scale_wake
from wakescale.plugin import nominal, propulsion, resistance, stages, trial, wake
from wakescale.plugin.declaration import CONTRACT_VERSION, Identity
from wakescale.plugin.hooks import hookimpl

# The file of each step lists the names that it gives to authors.
from wakescale.plugin.nominal import *  # noqa: F403
from wakescale.plugin.output import Output
from wakescale.plugin.parameters import Parameter
from wakescale.plugin.propulsion import *  # noqa: F403
from wakescale.plugin.resistance import *  # noqa: F403
from wakescale.plugin.stages import *  # noqa: F403
from wakescale.plugin.trial import *  # noqa: F403
from wakescale.plugin.wake import *  # noqa: F403

__all__ = ["CONTRACT_VERSION", "Array", "Identity", "Output", "Parameter", "hookimpl", "scale_wake"]
__all__ += nominal.__all__
__all__ += propulsion.__all__
__all__ += resistance.__all__
__all__ += stages.__all__
__all__ += trial.__all__
__all__ += wake.__all__
