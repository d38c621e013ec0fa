"""Which kinds of finding are likely causes, and which only follow from them."""

from wakescale.base.findings import FindingKind
from wakescale.checks.kinds import Check

# The findings in the propulsion factors and later stages that follow from a wrong input.
_IN_THE_FACTORS = (
    Check.FACTOR_RANGE,
    Check.DEVICE_EFFECT,
    Check.TOW_FORCE,
    Check.SPEED_NOT_REDUCED,
    Check.RUN_NOT_REDUCED,
    Check.SHIP_WAKE_RANGE,
    Check.SHIP_VALUE_RANGE,
    Check.WAKE_ABOVE_MODEL,
)
_IN_THE_HULL = (
    Check.NEGATIVE_RESIDUARY,
    Check.SMALL_FORM_FACTOR,
    Check.PROHASKA_FIT,
    Check.PROHASKA_HUMP,
    Check.PROHASKA_REACH,
    Check.PROHASKA_SLOW_RUNS,
    Check.PROHASKA_FULLNESS,
    Check.APPENDAGES_SWAPPED,
    Check.APPENDAGES_SIZE,
)
_IN_THE_RESULTS = (
    Check.RETEST,
    Check.BASELINE_INTERPOLATED,
    Check.GAP,
    Check.SCATTER_MATTERS,
    Check.ENGINE_GAP,
    Check.ENGINE_RATE,
    Check.LIGHT_RUNNING,
)
_AFTER_TESTS = (
    *_IN_THE_HULL,
    *_IN_THE_FACTORS,
    *_IN_THE_RESULTS,
    Check.SUSPECT_RUN,
    Check.LARGE_SCATTER,
)
_AFTER_SIZES = (Check.BLADE_REYNOLDS, Check.BLADE_REYNOLDS_SIZE, *_AFTER_TESTS)
_DISAGREEMENTS = (Check.TEST_SPEED, Check.RESISTANCE_SIZE, Check.READING, Check.SIDE_TEST)

# The likeliest cause first, each with the kinds that it explains. Those kinds are hidden for
# the same configuration until the user has corrected the cause.
CAUSES: dict[FindingKind, tuple[Check, ...]] = {
    Check.MODEL_SIZE: (
        Check.WRONG_BASELINE,
        Check.HULL_REYNOLDS,
        Check.SCALE,
        *_DISAGREEMENTS,
        *_AFTER_SIZES,
    ),
    Check.MAIN_DIMENSION: (Check.SCALE, *_DISAGREEMENTS, *_AFTER_SIZES),
    Check.SCALE: (Check.SCALE_RANGE, Check.HULL_REYNOLDS, *_AFTER_SIZES),
    Check.SCALE_RANGE: (*_DISAGREEMENTS, *_AFTER_SIZES),
    Check.SAME_SURFACE: (
        Check.RESISTANCE_SIZE,
        Check.READING,
        Check.NEGATIVE_RESIDUARY,
        Check.TOW_FORCE,
    ),
    Check.OPEN_WATER_SIZE: (
        Check.SCALE,
        Check.TEST_SPEED,
        Check.READING,
        Check.SIDE_TEST,
        *_IN_THE_FACTORS,
    ),
    Check.TEST_SPEED: (Check.HULL_REYNOLDS, *_AFTER_TESTS),
    Check.FORM_FACTOR_SIZE: (Check.TOW_FORCE, Check.WAKE_ABOVE_MODEL),
    Check.WRONG_BASELINE: (
        Check.DEVICE_EFFECT,
        Check.RESISTANCE_SIZE,
        Check.NEGATIVE_RESIDUARY,
        Check.TOW_FORCE,
    ),
    Check.RESISTANCE_SIZE: _AFTER_TESTS,
    Check.READING: _AFTER_TESTS,
    Check.SIDE_TEST: (),
    Check.TANK_SIZE: (Check.TANK_RANGE, Check.SHALLOW_TANK),
    Check.MIDSHIP_AREA: (Check.SECTION_RANGE,),
    Check.TANK_RANGE: (),
    Check.SECTION_RANGE: (),
    Check.UNUSUAL_VALUE: (),
    Check.SERIES_ORDER: (),
    Check.UNUSUAL_SETTING: (Check.TOW_FORCE, Check.SHIP_WAKE_RANGE, Check.WAKE_ABOVE_MODEL),
    Check.PITCH: (),
    Check.BLADE_REYNOLDS_SIZE: (Check.BLADE_REYNOLDS,),
    Check.CURVES_SWAPPED: (),
    Check.OTHER_WATER: (Check.SEA_WATER,),
    Check.SEA_WATER: (),
    Check.OTHER_TEMPERATURE: (Check.TEST_TEMPERATURES, Check.DEVICE_EFFECT),
    Check.TEST_TEMPERATURES: (),
    Check.ONE_SIDED_CURVES: (),
    Check.OTHER_SHIP: (),
    Check.SUSPECT_RUN: (Check.PROHASKA_SLOW_RUNS, Check.RETEST, Check.BASELINE_INTERPOLATED),
    Check.TWO_SETS_OF_RUNS: (),
    Check.LARGE_SCATTER: (),
    Check.PROHASKA_HUMP: (
        Check.PROHASKA_FULLNESS,
        Check.PROHASKA_FIT,
        Check.NEGATIVE_RESIDUARY,
        Check.TOW_FORCE,
    ),
    Check.PROHASKA_REACH: (
        Check.PROHASKA_FULLNESS,
        Check.PROHASKA_FIT,
        Check.NEGATIVE_RESIDUARY,
        Check.TOW_FORCE,
    ),
    Check.PROHASKA_FIT: (Check.NEGATIVE_RESIDUARY, Check.TOW_FORCE),
    Check.NEGATIVE_RESIDUARY: (Check.TOW_FORCE, Check.DEVICE_EFFECT),
    Check.SMALL_FORM_FACTOR: (Check.TOW_FORCE,),
    Check.FIELD_UPSIDE_DOWN: (),
    Check.FIELD_MEAN: (),
}
# These come last, in this order. Every other kind comes after the causes and before these.
CONSEQUENCES = (*_IN_THE_FACTORS, Check.SCATTER_MATTERS, Check.GAP, Check.UNUSUAL_UNCERTAINTY)

RANK: dict[FindingKind, int] = {kind: i - len(CAUSES) for i, kind in enumerate(CAUSES)}
RANK |= {kind: i for i, kind in enumerate(CONSEQUENCES, 1)}
EXPLAINS: dict[FindingKind, tuple[Check, ...]] = {
    **CAUSES,
    Check.FACTOR_RANGE: (Check.DEVICE_EFFECT,),
}
