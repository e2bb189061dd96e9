"""The papers' own procedures, for the method `paper`."""
