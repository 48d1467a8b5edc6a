"""A restore in three steps: `reading` splits the file, `plan` checks it, and `swapping` writes."""
