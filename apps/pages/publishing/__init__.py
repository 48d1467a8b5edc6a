"""A page's public link: one page, or with its subpages a small site."""
