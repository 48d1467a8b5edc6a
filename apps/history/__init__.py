"""The one policy for the history of pages and documents. docs/history.md describes it."""
