/** Loaded on a project's screens. */
import { register, subject } from "./lib/actions";
import { api } from "./lib/api";
import { askName } from "./lib/dialog";
import { one } from "./lib/dom";
import { acceptFiles } from "./lib/dropping";
import { toggleFocus } from "./lib/focus";
import { DIVIDER, type Entry, openMenu } from "./lib/menu";
import { commands } from "./lib/palette";
import { refresh } from "./lib/screen";
import { pickFiles } from "./lib/upload";
import { create, currentFolder, rename, thingEntries } from "./projects/binder";
import { apiUrl, editable, facts, openThing, projectId, screenUrl } from "./projects/model";
import { compile, exportProject, importZips } from "./projects/transfer";
import { draftEntries } from "./projects/versions";
import { deleteWithUndo } from "./trash/undo";

const url = `/api/projects/${projectId}`;
const change = (changes: object) => api("PATCH", url, changes).then(refresh);
const pickZips = async () => importZips(await pickFiles(".zip"));
const heading = () => one("#item h1 button") ?? one("#item h1")!;

async function deleteProject(): Promise<void> {
  await deleteWithUndo(`${url}?trash=true`, `“${facts().name}” is in the trash`, { leaveTo: "/project" });
}

function projectEntries(): Entry[] {
  const { name } = facts();
  const owned = "owned" in facts() && !openThing();
  const renameProject = () => askName({ title: "Rename the project", verb: "Rename", value: name }, (name) => change({ name }));
  return [
    editable && { label: "Import zips…", icon: "upload", keywords: "obsidian vault", run: pickZips },
    { label: "Export the project", icon: "download", keywords: "zip", run: exportProject },
    owned && { label: "Rename the project…", icon: "pencil", run: renameProject },
    owned && { label: "Move the project to trash", icon: "trash-2", danger: true, run: deleteProject },
  ];
}

function screenEntries(): Entry[] {
  const thing = openThing();
  if (!thing) return projectEntries();
  const focus = thing.kind === "document" && { label: "Focus mode", icon: "maximize-2", keywords: "zen", run: toggleFocus };
  return [focus, ...thingEntries(thing, heading()), DIVIDER, ...projectEntries()];
}

async function restoreRevision(button: HTMLElement): Promise<void> {
  const { id } = subject(button);
  await api("POST", apiUrl(`documents/${id}/revisions/${button.dataset.revision}/restore`));
  sessionStorage.setItem("message", "Restored. The text that it replaced is in the history.");
  location.assign(screenUrl(`/document/${id}`));
}

register({
  "item-menu": (button) => openMenu(button, screenEntries()),
  "draft-menu": (button) => openMenu(button, draftEntries()),
  "toggle-binder": () => one(".room")!.toggleAttribute("data-switched"),
  "new-document": () => create("document", currentFolder()),
  "new-folder": () => create("folder", currentFolder()),
  "rename-item": () => rename(openThing()!, heading()),
  "import-zips": pickZips,
  "export-project": exportProject,
  compile: () => compile(currentFolder()),
  "restore-revision": restoreRevision,
  "compare-with": (select) => location.assign(`${screenUrl("/compare")}&with=${select.value}`),
});

if (one("#binder")) {
  const newDocument = editable && { label: "New document", icon: "file-plus", run: () => create("document", currentFolder()) };
  commands.push(() => [newDocument, ...screenEntries(), ...draftEntries()].filter((entry) => typeof entry === "object"));
  if (editable) acceptFiles("Drop zips to import them", (transfer) => importZips([...transfer.files]));
  one("#binder [aria-current]")?.scrollIntoView({ block: "nearest" });
}
