"""Trial corrections. The ITTC 1978 method has constants only, and those are settings."""

from wakescale.plugin import TrialCorrection, hookimpl


@hookimpl
def wakescale_trial_corrections() -> list[TrialCorrection]:
    return [
        TrialCorrection(
            name="none",
            source="ITTC 1978 method",
            description="C_P and C_N are the settings power_correction and rate_correction",
            formula="1, 1",
            is_neutral=True,
        ),
    ]
