"""The kinds of argument by which a certificate proves a bound, whatever its problem."""
