from functools import partial
from typing import Any

from django.db.models import F, Q, TextField
from django.db.models.functions import Cast, Coalesce

from apps.backups.format.columns import (
    DERIVED,
    LOCAL,
    PLAIN,
    TIMES,
    Counter,
    Id,
    Label,
    LabelRef,
    Me,
    Ref,
    Value,
    json_list,
    strings,
    whole,
)
from apps.backups.format.remedies import AS_TEXT, instead
from apps.backups.format.table import Row, Table
from apps.backups.restoring.plan import Plan
from apps.backups.restoring.restorer import Restorer
from apps.backups.restoring.rules import copy_name
from apps.core.errors import Invalid
from apps.core.ids import parse_uuid
from apps.core.names import LONGEST_NAME, clean_name
from apps.projects import live
from apps.projects.models import Project, TrashedTree, Tree, Version, Visibility
from apps.things.backup import kept_by


def _tree_label(at: str = "") -> tuple[str, Coalesce]:
    """Its project, and its version's number or its id in the trash."""
    number = Cast(f"{at}version__number", TextField())
    return f"{at}project_id", Coalesce(number, f"{at}trashed__id", output_field=TextField())


def tree_order(at: str = "") -> tuple[Any, ...]:
    return f"{at}project_id", F(f"{at}version__number").asc(nulls_last=True), f"{at}trashed__id"


#: For the tables whose rows are in a tree.
TREE = LabelRef("projectTrees", *_tree_label("tree__"))
#: Any other tree is being imported or thrown away.
IN_KEPT_TREE = Q(tree__version__isnull=False) | Q(tree__trashed__isnull=False)


class ProjectRestorer(Restorer):
    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        owned = Project.objects.filter(owner=self.actor)
        #: Of those that stay, because they have other members.
        self.shared_names = set(
            owned.exclude(pk__in=self.scope.rows("projects")).values_list("name", flat=True)
        )
        self.private = set(map(str, owned.filter(visibility=Visibility.PRIVATE).values_list("pk", flat=True)))

    def before_swap(self) -> None:
        self.last_versions = dict(self.scope.rows("projects").values_list("pk", "last_version_number"))

    def after_swap(self) -> None:
        restored = self.scope.rows("projects")
        for pk, number in self.last_versions.items():  # An editor may be open on a version that is now gone.
            restored.filter(pk=pk, last_version_number__lt=number).update(last_version_number=number)

    def settle(self) -> None:
        for each in self.scope.rows("projects"):
            live.announce(each)


def clock(value: Any) -> int:
    return whole(value, 0, 2**48)


def version_number(value: Any) -> int:
    return whole(value, 1, 10**8)


def lineage(value: Any) -> list[list[int]]:
    if any(len(json_list(step)) != 2 for step in json_list(value)):
        raise Invalid("Must be a list of pairs: a version's number and a clock.")
    return [[version_number(number), clock(moment)] for number, moment in value]


def project(row: Row, plan: Plan) -> None:
    restorer = plan.restorer(ProjectRestorer)
    numbers = plan.grouped("projectVersions", "project_id").get(row["id"])
    if not numbers:
        raise Invalid("It has no version.")
    row["last_version_number"] = max(row["last_version_number"], *(each["number"] for each in numbers))
    if row["id"] in restorer.private:  # Its owner may have closed it since.
        row["visibility"] = Visibility.PRIVATE
    if row["trashed_at"]:
        return
    if plan.notes["project names"].setdefault(row["name"], row["id"]) != row["id"]:
        raise Invalid("An earlier row has the same name.")
    if row["name"] in restorer.shared_names:
        in_file = plan.grouped("projects", "name")
        row["name"] = copy_name(
            row["name"], LONGEST_NAME, lambda name: name in in_file or name in restorer.shared_names
        )
        restorer.shared_names.add(row["name"])
        plan.warnings.append(f"A project with other members was left alone. Its copy is “{row['name']}”.")


def tree(row: Row, plan: Plan) -> None:
    in_version, in_trash = (
        row["id"] in plan.grouped(name, "tree_id") for name in ("projectVersions", "trashedTrees")
    )
    if in_version == in_trash:
        raise Invalid("A version uses it, though it is in the trash." if in_trash else "No version uses it.")


def folders_above(value: Any) -> list[list[str]]:
    if any(len(strings(step)) != 2 for step in json_list(value)):
        raise Invalid("Must be a list of pairs: a folder's UUID and its name.")
    return [[str(parse_uuid(uuid)), clean_name(name, "folder")] for uuid, name in value]


def trashed_tree(row: Row, plan: Plan) -> None:
    row["above"] = [[plan.new_id(uuid), name] for uuid, name in row["above"]]
    plan.counter_floor = max([plan.counter_floor, *(clock for _, clock in row["lineage"])])


def version(row: Row, plan: Plan) -> None:
    if project_of(row, plan) != row["project_id"]:
        raise Invalid("Its tree belongs to another project.")
    plan.counter_floor = max([plan.counter_floor, *(clock for _, clock in row["lineage"])])


def project_of(row: Row, plan: Plan) -> str:
    return plan.index["projectTrees"][row["tree_id"]]["project_id"]


RESTORER = ProjectRestorer
# fmt: off
TABLES = [
    Table(
        "projects", Project,
        {
            "id": Id(), "name": Value(partial(clean_name, what="project", slashes=True)), "visibility": PLAIN,
            "last_version_number": Value(version_number), **TIMES, "trashed_at": PLAIN,
            "owner_id": Me(), "clock": Counter(), "search_space": LOCAL,
        },
        within=lambda scope: kept_by(scope, "project", Project),
        address="/project/", linked_as="/projects/", remember=("name",), finish=project,
        remedies={"visibility": instead(Visibility.PRIVATE, "The project is private")},
        required=True, locked=True,
    ),
    Table(
        "projectTrees", Tree,
        {"id": Label(*_tree_label()), "project_id": Ref("projects"), "created_at": PLAIN},
        only=Q(version__isnull=False) | Q(trashed__isnull=False), order=tree_order(),
        remember=("project_id",), finish=tree, required=True,
    ),
    Table(
        "projectVersions", Version,
        {
            "id": DERIVED, "project_id": Ref("projects"), "number": Value(version_number),
            "tree_id": LabelRef("projectTrees", "project_id", "number"), "lineage": Value(lineage),
            "tag": PLAIN, **TIMES,
        },
        order=("project_id", "number"), key=("project_id", "number"),
        remember=("project_id", "number", "tree_id"), finish=version, remedies={"tag": AS_TEXT},
        required=True,
    ),
    Table(
        "trashedTrees", TrashedTree,
        {
            "id": Id(), "tree_id": TREE, "type": PLAIN, "title": PLAIN, "contents": PLAIN, "tag": PLAIN,
            "number": Value(version_number), "lineage": Value(lineage), "replaced": PLAIN,
            "above": Value(folders_above), "trashed_at": PLAIN,
        },
        remember=("tree_id",), finish=trashed_tree,
    ),
]
# fmt: on
