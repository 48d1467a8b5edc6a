from apps.core.api.fields import CamelCase, OptionalText, Text, Timestamp


class WorkspaceSerializer(CamelCase):
    id = Text()
    name = Text()
    icon = Text(allow_null=True)
    created_at = Timestamp()
    updated_at = Timestamp()


class WorkspaceChangeSerializer(CamelCase):
    id = OptionalText(help_text="Which workspace, in place of the query")
    name = Text(max_length=200, required=False)
    icon = OptionalText(max_length=64)
