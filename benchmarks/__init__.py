"""Benchmarks beside their peers, and readers of public instances. Not installed."""
