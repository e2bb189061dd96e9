"""The lanes: what it costs to move a unit along each, and how those figures are held."""
