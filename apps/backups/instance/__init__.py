"""Backups of a whole instance, for operators."""
