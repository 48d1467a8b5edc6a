"""A room that the product knows nothing of: a model, its kind, its table in a backup, and two routes."""
