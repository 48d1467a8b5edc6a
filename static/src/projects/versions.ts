/** A project's drafts, which the API calls versions. */
import { api } from "../lib/api";
import { askName } from "../lib/dialog";
import { all } from "../lib/dom";
import { DIVIDER, type Entry } from "../lib/menu";
import { refresh, saved } from "../lib/screen";
import { deleteWithUndo } from "../trash/undo";
import { editable, facts, openThing, projectId, screenUrl, version } from "./model";

const VERSIONS = `/api/projects/${projectId}/versions`;

function samePlace(): string {
  const thing = openThing();
  return thing ? `/${thing.kind}/${thing.id}` : "";
}

async function open(number: string): Promise<void> {
  const thing = openThing();
  const there = thing && (await api("GET", `/api/${thing.kind}s/${thing.id}?version=${number}`).catch(() => null));
  location.assign(screenUrl(there ? samePlace() : "", number));
}

function start(): Promise<void> {
  const help = `It starts as a copy of Draft ${version}, which stays as it is now.`;
  return askName({ title: "Start a new draft", verb: "Start", label: "Label (optional)", optional: true, help }, async (tag) => {
    await saved();
    const made = await api("POST", VERSIONS, { version_number: Number(version), tag });
    sessionStorage.setItem("message", `You are now in Draft ${made.version_number}`);
    location.assign(screenUrl(samePlace(), made.version_number));
  });
}

const relabel = () =>
  askName({ title: `Label Draft ${version}`, verb: "Save", label: "Label", value: facts().tag, optional: true }, (tag) =>
    api("PATCH", `${VERSIONS}/${version}`, { tag }).then(refresh),
  );

async function remove(): Promise<void> {
  await saved();
  await deleteWithUndo(`${VERSIONS}/${version}`, `Draft ${version} is in the trash`, { leaveTo: `/project/${projectId}` });
}

export function draftEntries(): Entry[] {
  const drafts = all<HTMLDataElement>("#project data").reverse();
  const compare = () => saved().then(() => location.assign(`${screenUrl("/compare")}&document=${openThing()?.id ?? ""}`));
  const several = drafts.length > 1;
  return [
    ...drafts.map(({ value, textContent }) => ({ label: textContent!, ...(value === version ? { icon: "check" } : { icon: "layers" }), run: () => open(value) })),
    (editable || several) && DIVIDER,
    editable && { label: "Start a new draft…", icon: "git-branch", keywords: "version branch", run: start },
    several && { label: "Compare drafts", icon: "git-compare-arrows", keywords: "diff", run: compare },
    editable && { label: "Label this draft…", icon: "tag", run: relabel },
    editable && several && { label: "Move this draft to trash", icon: "trash-2", danger: true, run: remove },
  ];
}
