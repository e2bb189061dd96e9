"""Reading the lanes: what each costs, how long it is, and how much it may carry."""
