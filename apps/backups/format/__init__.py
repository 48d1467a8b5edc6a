"""What a person's backup holds. `catalogue` lists it."""
