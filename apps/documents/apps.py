from django.apps import AppConfig


class DocumentsConfig(AppConfig):
    name = "apps.documents"

    def ready(self) -> None:
        from apps.attachments.access import Holder, holders
        from apps.attachments.holding import keepers
        from apps.documents.access import visible_assets
        from apps.documents.attaching import DocumentKeeper
        from apps.documents.changes import last_writing
        from apps.documents.kinds import DocumentKind, documents_inside
        from apps.documents.models import Asset, Document
        from apps.documents.publishing import ProjectWithManuscript
        from apps.documents.services.assets import follow_folder
        from apps.documents.trashing import DraftKind, FolderKind
        from apps.folders.services import Contents, contents
        from apps.projects.changes import changes_inside
        from apps.projects.services import addresses_inside
        from apps.things.kinds import register

        holders.append(Holder(Asset.objects.all, visible_assets))
        keepers["document"] = DocumentKeeper()
        contents.append(Contents(Document, follow_folder))
        addresses_inside.append(documents_inside)
        changes_inside.append(last_writing)
        register(ProjectWithManuscript(), DocumentKind(), FolderKind(), DraftKind())
