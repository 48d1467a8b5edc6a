"""Files in the trash stay on their own disk: in `.scrivenry-trash/<id>/`, at the top of a root or a mount."""
