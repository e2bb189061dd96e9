"""Pre-emptive goal programming: Fang and Li's Models III and IV.

For each priority in turn, minimise the weighted sum of its goals' unwanted deviations, and hold it there for the
priorities that follow. Last of all minimise total cost, so that no plan is wasteful.
"""
