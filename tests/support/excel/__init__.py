"""Stand-ins for Excel. `stand_in.py` has the fixtures."""
