from django.contrib.auth.hashers import Argon2PasswordHasher


class Argon2Hasher(Argon2PasswordHasher):
    """Argon2id at 19 MB a hash. At Django's 100 MB, a burst of logins could exhaust a small server."""

    memory_cost = 19 * 1024
    time_cost = 3
    parallelism = 1
