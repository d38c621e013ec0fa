"""Form factors of model and ship."""

from wakescale.plugin import FormFactor, hookimpl


@hookimpl
def wakescale_form_factors() -> list[FormFactor]:
    return [
        FormFactor(
            name="case",
            source="The case's form_factor, given or fitted by Prohaska's method",
            description="k_S = k_M = k",
            compute=lambda x: (x.form_factor, x.form_factor),
        ),
    ]
