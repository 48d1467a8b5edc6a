from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api.fields import CamelCase, OptionalText, Text, Whole
from apps.core.api.schema import many
from apps.core.trees import subtree_ids
from apps.lists.access import access_folder, own_folders, own_lists
from apps.lists.api.base import ListRoutes
from apps.lists.api.serializers import MessageSerializer, Refusing, shaped, told
from apps.lists.services import folders


class ListFolderSerializer(CamelCase):
    id = Text()
    name = Text()
    parent_id = Text(allow_null=True)


class NewListFolderSerializer(Refusing, CamelCase):
    misplaced = {
        "title": ("name", "A folder has a name"),
        "folderId": ("parentId", "A folder has a parentId"),
    }

    name = Text(help_text="1 to 80 characters")
    parent_id = OptionalText(help_text="null for the top level")


class ListFolderChangeSerializer(NewListFolderSerializer):
    name = Text(required=False)


FolderMessage = told("ListFolder", folder=ListFolderSerializer())


class ListFolderViewSet(ListRoutes):
    bodies = {"create": NewListFolderSerializer, "replace": ListFolderChangeSerializer}
    replies = {
        "list": many("folders", ListFolderSerializer),
        "create": {201: FolderMessage},
        "retrieve": shaped(
            "ListFolderReply",
            folder=ListFolderSerializer(),
            folderCount=Whole(help_text="Below it, at any depth"),
            listCount=Whole(help_text="In it or below it"),
        ),
        "replace": FolderMessage,
        "destroy": MessageSerializer,
    }

    def list(self, request: Request) -> Response:
        rows = own_folders(actor_of(request)).order_by("created_at", "id").values_list("id", "name", "parent")
        return Response(
            {"folders": [{"id": id, "name": name, "parentId": parent} for id, name, parent in rows]}
        )

    def create(self, request: Request) -> Response:
        folders.require_subscriber(actor_of(request))
        folder = ListFolderSerializer(folders.create_folder(actor=actor_of(request), **self.body())).data
        return Response({"message": "Folder created successfully", "folder": folder}, status=201)

    def retrieve(self, request: Request, id: str) -> Response:
        folder = access_folder(actor_of(request), id)
        return Response(
            {
                "folder": ListFolderSerializer(folder).data,
                "folderCount": folders.subtree(folder).count() - 1,
                "listCount": own_lists(actor_of(request)).filter(folder__in=subtree_ids(folder)).count(),
            }
        )

    def replace(self, request: Request, id: str) -> Response:
        folder = folders.update_folder(actor=actor_of(request), folder_id=id, **self.body())
        return Response(
            {"message": "Folder updated successfully", "folder": ListFolderSerializer(folder).data}
        )

    def destroy(self, request: Request, id: str) -> Response:
        folders.delete_folder(actor=actor_of(request), folder_id=id)
        return Response({"message": "Folder deleted successfully"})
