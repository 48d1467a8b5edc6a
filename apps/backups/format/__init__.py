"""What a person's backup is made of. Each app declares its own tables, and `catalogue` holds them all."""
