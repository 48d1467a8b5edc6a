"""TipTap JSON: checking, merging and converting it. Nothing here uses Django."""
