"""What a plan costs, which rules it breaks, and how much of it is proven. Nothing here trusts a solver."""
