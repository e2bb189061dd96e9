"""Small random problems, and their optima by methods that share no code with the product."""
