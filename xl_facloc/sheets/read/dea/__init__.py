"""Reading what DEA compares, and refusing what its models cannot score."""
