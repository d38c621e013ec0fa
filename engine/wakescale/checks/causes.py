"""Which kinds of finding are likely causes, and which only follow from them."""

# What goes wrong in the propulsion factors and beyond, once an input before them is wrong.
_IN_THE_FACTORS = (
    "factor-range",
    "device-effect",
    "tow-force",
    "speed-not-reduced",
    "run-not-reduced",
    "ship-wake-range",
    "wake-above-model",
)
_IN_THE_HULL = (
    "resistance-size",
    "negative-residuary",
    "prohaska-fit",
    "prohaska-hump",
    "prohaska-reach",
    "appendages-swapped",
    "appendages-size",
)
_ANYWHERE = ("test-speed", "scale", "reading", *_IN_THE_HULL, *_IN_THE_FACTORS)

# The likeliest cause first, each with the kinds that it explains. Those are not shown for the
# same configuration until the cause is mended.
CAUSES: dict[str, tuple[str, ...]] = {
    "model-size": ("wrong-baseline", "side-test", "hull-reynolds", "blade-reynolds", *_ANYWHERE),
    "main-dimension": ("wrong-baseline", "side-test", *_ANYWHERE),
    "test-speed": ("scale", "reading", *_IN_THE_HULL, *_IN_THE_FACTORS),
    "scale": ("side-test", *_IN_THE_HULL, *_IN_THE_FACTORS),
    "form-factor-size": ("tow-force", "wake-above-model"),
    "wrong-baseline": ("device-effect",),
    "same-surface": ("negative-residuary", "tow-force"),
    "open-water-size": ("reading", *_IN_THE_FACTORS),
    "resistance-size": ("appendages-swapped", "appendages-size", *_IN_THE_FACTORS),
    "reading": _IN_THE_FACTORS,
    "unusual-value": (),
    "unusual-setting": ("tow-force", "ship-wake-range", "wake-above-model"),
    "blade-reynolds-size": (),
    "other-water": ("sea-water",),
    "sea-water": (),
    "other-temperature": (),
    "one-sided-curves": (),
    "other-ship": (),
    "suspect-run": (),
    "two-sets-of-runs": (),
    "prohaska-hump": ("prohaska-fit", "negative-residuary", "tow-force"),
    "prohaska-reach": ("prohaska-fit", "negative-residuary", "tow-force"),
    "prohaska-fit": ("negative-residuary", "tow-force"),
    "negative-residuary": ("tow-force",),
    "field-upside-down": (),
}
# These come last, in this order. Every other kind stands between the two.
CONSEQUENCES = (*_IN_THE_FACTORS, "scatter-matters", "gap", "unusual-uncertainty")

RANK = {kind: i - len(CAUSES) for i, kind in enumerate(CAUSES)}
RANK |= {kind: i for i, kind in enumerate(CONSEQUENCES, 1)}
EXPLAINS = {**CAUSES, "factor-range": ("device-effect",)}
