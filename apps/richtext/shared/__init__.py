"""A page as a Yjs document, laid out as the browser's editor binds to it."""
