from collections.abc import Iterable, Mapping
from typing import Any

from rest_framework import renderers
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request

from apps.core import jsontext


class JSONRenderer(renderers.JSONRenderer):
    ensure_ascii = False

    def render(
        self,
        data: Any,
        accepted_media_type: str | None = None,
        renderer_context: Mapping[str, Any] | None = None,
    ) -> bytes:
        if data is None or (renderer_context or {}).get("indent"):
            return super().render(data, accepted_media_type, renderer_context)
        return jsontext.dumps(data)


class BrowsableRenderer(renderers.BrowsableAPIRenderer):
    def show_form_for_method(self, view: Any, method: str, request: Request, obj: Any) -> bool:
        return method in view.allowed_methods and method != "OPTIONS"

    def get_rendered_html_form(self, data: Any, view: Any, method: str, request: Request) -> Any:
        """Routes take JSON alone, so only the raw form is offered. DELETE needs no form, just a button."""
        return method == "DELETE" and method in view.allowed_methods

    def get_raw_data_form(self, data: Any, view: Any, method: str, request: Request) -> Any:
        form = super().get_raw_data_form(None, view, method, request)
        if form is not None:
            form.fields["_content"].initial = (
                renderers.JSONRenderer()
                .render(view.example_body(method), renderer_context={"indent": 2})
                .decode()
            )
        return form

    def get_filter_form(self, data: Any, view: Any, request: Request) -> None:
        return None


class PreferJSON(DefaultContentNegotiation):
    """Browsers get the browsable view. Every other Accept header gets JSON, never a 406."""

    def select_renderer(
        self, request: Request, renderers: Iterable[renderers.BaseRenderer], format_suffix: str | None = None
    ) -> tuple[renderers.BaseRenderer, str]:
        first, *others = renderers
        browsing = request.headers.get("Accept", "").startswith("text/html")
        chosen = next((other for other in others if browsing and other.format == "api"), first)
        return chosen, chosen.media_type
