"""From a zip to a tree of pages. Nothing here touches the database."""
