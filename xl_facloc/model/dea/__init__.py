"""The units that DEA compares, what is found about them, and the check on a score."""
