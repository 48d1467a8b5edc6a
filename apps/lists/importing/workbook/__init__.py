"""Reads xlsx files.

openpyxl lends its helpers but does not open the file: it refuses Strict Open XML, looks for parts at fixed
paths, and when it streams a sheet it hides the links and gives either a formula or its result.
"""
