"""The one family of errors that services raise. Each dialect and the HTML views render it their own way."""

import math
from typing import Any


class AppError(Exception):
    status = 500
    code = "internal_error"

    def __init__(self, message: str, /, **details: Any) -> None:
        super().__init__(message)
        self.message = message
        #: For the dialects that have a place for more than the message.
        self.details = details
        self.headers: dict[str, str] = {}


class Invalid(AppError):
    status = 400
    code = "validation_error"


class Unauthorized(AppError):
    status = 401
    code = "unauthorized"


class Forbidden(AppError):
    status = 403
    code = "forbidden"


class NotFound(AppError):
    status = 404
    code = "not_found"


class MethodNotAllowed(AppError):
    status = 405
    code = "method_not_allowed"


class Conflict(AppError):
    status = 409
    code = "conflict"


class Duplicate(Conflict):
    def __init__(self, message: str, kind: str, existing_id: object) -> None:
        existing = {
            "resource_type": kind,
            "resource_id": str(existing_id),
            "location": f"/api/{kind}s/{existing_id}",
        }
        super().__init__(message, conflict={"type": "duplicate", **existing})


class Gone(AppError):
    status = 410
    code = "expired"


class Stale(AppError):
    status = 412
    code = "precondition_failed"


class TooMany(AppError):
    status = 413
    code = "payload_too_large"


class TooLarge(TooMany):
    def __init__(self, what: str, limit: int) -> None:
        size = f"{round(limit / 2**20, 1):g} MB" if limit >= 2**20 else f"{limit} bytes"
        super().__init__(f"{what} is larger than the limit of {size}")


class UnsupportedMediaType(AppError):
    status = 415
    code = "unsupported_media_type"


class RateLimited(AppError):
    status = 429
    code = "rate_limited"

    def __init__(self, seconds: float) -> None:
        wait = max(1, math.ceil(seconds))
        span = f"{wait} seconds" if wait < 120 else f"{math.ceil(wait / 60)} minutes"
        super().__init__(f"Too many attempts. Try again in {span}.")
        self.headers["Retry-After"] = str(wait)


class Unavailable(AppError):
    status = 503
    code = "service_unavailable"


class OutOfSpace(AppError):
    status = 507
    code = "insufficient_storage"
