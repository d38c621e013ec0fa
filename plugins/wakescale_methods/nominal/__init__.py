"""Methods that scale the nominal wake field."""

COMMITTEE = "26th ITTC (2011), Specialist Committee on Scaling of Wake Field"
