from collections.abc import Callable

from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe


def screen(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """A signed-in person's HTML. It only reads: the browser writes through the API, as a script would."""
    return never_cache(require_safe(login_required(view)))
