"""Methods that scale the effective wake."""

GUIDELINE = "ITTC Guideline 7.5-02-03-01.8 (2024)"
COMMITTEE = "30th ITTC (2024), Resistance and Propulsion Committee, section 3.1"
CAVEAT_1999 = (
    "The 1999 method is not one of the ITTC's recommended procedures (guideline, section 2.3)."
)
CAVEAT_DTC_AND_JBC = (
    "The 30th ITTC calls its results for the Duisburg Test Case (DTC) and the Japan Bulk Carrier "
    "(JBC) not conclusive, because they cover few ships and devices (section 3.1)."
)
