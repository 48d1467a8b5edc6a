from apps.core.api.fields import CamelCase, OptionalText, Text, Timestamp
from apps.core.api.near_misses import Attentive


class WorkspaceSerializer(CamelCase):
    id = Text()
    name = Text()
    icon = Text(allow_null=True)
    created_at = Timestamp()
    updated_at = Timestamp()


class WorkspaceChangeSerializer(Attentive):
    envelope = "workspace"

    id = OptionalText(help_text="Which workspace, in place of the query")
    workspace_id = OptionalText(help_text="The same as id")
    name = Text(max_length=200, required=False)
    icon = OptionalText(max_length=64)
