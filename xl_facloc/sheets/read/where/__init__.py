"""Reading the places, and where they are or may go."""
