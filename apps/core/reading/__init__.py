"""Reads the files that people really save. Every importer goes through here."""
