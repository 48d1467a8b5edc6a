/** Other forms of a page: duplicates, templates, versions and exports. */
import { register, subject } from "../lib/actions";
import { api } from "../lib/api";
import { askText } from "../lib/dialog";
import { refresh, saved } from "../lib/screen";
import { toast } from "../lib/toast";
import { type PageRef, visit } from "./model";
import { newPage } from "./structure";

export async function duplicate(id: string, fields: object = {}): Promise<void> {
  await saved();
  visit((await api("POST", `/api/pages/${id}/duplicate`, { includeSubpages: true, ...fields })).page.id);
}

export async function saveVersion({ id }: PageRef): Promise<void> {
  const changeDescription = await askText("Save a version", "A name to know it by", "", "Save");
  if (changeDescription === null) return;
  await saved();
  await api("POST", `/api/pages/${id}/versions`, { changeDescription });
  toast("Version saved");
  await refresh();
}

export const download = (id: string, format: string) => saved().then(() => location.assign(`/api/pages/${id}/export?format=${format}`));

register({
  "save-version": (button) => saveVersion(subject(button)),
  "restore-version": async (button) => {
    const { id } = subject(button);
    await api("POST", `/api/pages/${id}/versions/${button.dataset.version}/restore`);
    visit(id, "Version restored. The text that it replaced is in the history.");
  },
  "use-template": async (button) => {
    const { templates } = await api("GET", "/api/templates");
    const { name, icon, content } = templates.find(({ id }: PageRef) => id === subject(button).id);
    await newPage(null, { title: name, icon, content });
  },
  "use-own-template": (button) => {
    const { id, title } = subject(button);
    return duplicate(id, { title, parentId: null, isTemplate: false });
  },
});
