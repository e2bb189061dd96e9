"""Reading the problems that differ from the base case: scenarios, sweeps and periods."""
