from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.accounts.access import actor_of
from apps.core.names import natural_order
from apps.core.screens import screen
from apps.core.trees import open_rows
from apps.lists.access import access_folder, access_list, folder_id_for, in_folder, lists_of, own_folders
from apps.lists.api.serializers import list_as_json
from apps.lists.services.folders import lineage
from apps.lists.sidebar import tree_nodes


@screen
def folder(request: HttpRequest, id: str | None = None) -> HttpResponse:
    actor = actor_of(request)
    found = access_folder(actor, id) if id else None
    lists = lists_of(actor).filter(in_folder(actor, found)).defer("fields", "view", "description")
    context = {
        "list_folder": found,
        "open_in_lists": id,
        "list_trail": lineage(found),
        "folders": sorted(own_folders(actor).filter(parent=found), key=lambda each: natural_order(each.name)),
        "lists": sorted(lists, key=lambda each: natural_order(each.title)),
    }
    return render(request, "lists/folder.html", context)


@screen
def table(request: HttpRequest, id: str) -> HttpResponse:
    actor = actor_of(request)
    found = access_list(actor, id, trashed=None)
    context = {
        "list": found,
        "open_in_lists": id,
        "list_trail": lineage(found.folder if folder_id_for(actor, found) else None),
        "data": list_as_json(actor, found),
    }
    return render(request, "lists/list.html", context)


@screen
def tree(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    parent = access_folder(actor, request.GET.get("parent", ""))
    nodes = tree_nodes(actor, parent.pk, open_rows(request, "lists"), [])
    return render(request, "lists/tree_rows.html", {"nodes": nodes})
