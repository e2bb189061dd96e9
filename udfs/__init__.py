"""What Excel calls: the worksheet functions and the ribbon's macros, with the VBA and the ribbon as text."""
