"""The report of several solves side by side: scenarios, a sweep, and the runners-up."""
