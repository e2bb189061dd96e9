"""From cells to a problem. Every door reads through here, so all give the same numbers and messages."""
