"""What the history screens of pages and documents share."""

#: The tabs above a version, by the value of `?view=`.
VIEWS = {"since": "Changes since", "before": "What it changed", "text": "As it was"}
