"""The report of one network's plan."""
