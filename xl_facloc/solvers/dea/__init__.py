"""Data envelopment analysis."""
