from django.apps import AppConfig


class DocumentsConfig(AppConfig):
    name = "apps.documents"

    def ready(self) -> None:
        from apps.attachments.access import Holder, holders
        from apps.attachments.holding import keepers
        from apps.documents.access import visible_assets
        from apps.documents.attaching import DocumentKeeper
        from apps.documents.models import Asset, Document
        from apps.documents.searching import DocumentSource
        from apps.documents.services.assets import follow_folder
        from apps.folders.services import Contents, contents
        from apps.search.sources import register

        holders.append(Holder(Asset.objects.all, visible_assets))
        keepers["document"] = DocumentKeeper()
        contents.append(Contents(Document, follow_folder))
        register(DocumentSource())
