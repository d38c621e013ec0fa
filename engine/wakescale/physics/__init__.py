"""Array formulas in SI units, a file per stage. A dagger (†) marks usual practice or our own
reading, which was not checked against the text of ITTC 7.5-02-03-01.1 and -01.4."""
