"""Several people typing in one page. docs/saving.md has the protocol."""
