"""Why a network has no plan."""
