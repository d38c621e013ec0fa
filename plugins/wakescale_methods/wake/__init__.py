"""Methods that scale the effective wake."""

GUIDELINE = "ITTC Guideline 7.5-02-03-01.8 (2024)"
COMMITTEE = "30th ITTC (2024), Resistance and Propulsion Committee, section 3.1"
