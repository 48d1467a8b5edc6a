import { register, subject } from "../lib/actions";
import { api } from "../lib/api";
import { ask, choose, confirmLoss, field } from "../lib/dialog";
import { h } from "../lib/dom";
import { type Item, matching } from "../lib/menu";
import { refresh } from "../lib/screen";
import { toast } from "../lib/toast";
import { openPageId, workspaceId } from "./model";

interface Tag {
  id: string;
  name: string;
}

const COLOURS = ["#2f9e6e", "#3b82f6", "#ef4444", "#e0a100", "#a855f7", "#ec4899", "#14b8a6", "#f97316"];
const onPage = (method: string, tagId: string) => api(method, `/api/pages/${openPageId}/tags`, { tagId }).then(refresh);
const createTag = async (fields: object): Promise<Tag> => (await api("POST", "/api/tags", { workspaceId, ...fields })).tag;

async function addTag(): Promise<void> {
  const tags: Tag[] = (await api("GET", `/api/tags?workspace_id=${workspaceId}`)).tags;
  choose("Find or make a tag", (name) => {
    const found: Item[] = matching(tags.map((tag) => ({ label: tag.name, icon: "tag", run: () => onPage("POST", tag.id) })), name);
    const create = async () => onPage("POST", (await createTag({ name, color: COLOURS[tags.length % COLOURS.length] })).id);
    const isNew = name && !tags.some((tag) => tag.name.toLowerCase() === name.toLowerCase());
    return isNew ? [...found, { label: `Make “${name}”`, icon: "plus", run: create }] : found;
  });
}

async function askTag(title: string, name: string, color: string): Promise<object | null> {
  const colours = h("datalist", { id: "tag-colours" }, ...COLOURS.map((value) => h("option", { value })));
  const form = await ask(
    { title, verb: "Save" },
    field("Name", h("input", { name: "name", value: name, required: true, maxlength: 100, autocomplete: "off" })),
    field("Colour", h("input", { name: "color", type: "color", value: color, list: colours.id })),
    colours,
  );
  return form && Object.fromEntries(form);
}

register({
  "add-tag": addTag,
  "remove-tag": async (button) => {
    const { id, title } = subject(button);
    await onPage("DELETE", id);
    toast(`The tag “${title}” is removed`, { Undo: () => onPage("POST", id) });
  },
  "new-tag": async () => {
    const fields = await askTag("New tag", "", COLOURS[0]);
    if (fields) await createTag(fields).then(refresh);
  },
  "edit-tag": async (button) => {
    const { id, title } = subject(button);
    const fields = await askTag("Edit the tag", title, button.dataset.color);
    if (fields) await api("PATCH", `/api/tags/${id}`, fields).then(refresh);
  },
  "delete-tag": async (button) => {
    const { id, title } = subject(button);
    if (!(await confirmLoss(`Delete the tag “${title}”?`, "It will come off every page. The pages stay.", "Delete"))) return;
    await api("DELETE", "/api/tags", { tagId: id });
    location.replace("/tags");
  },
});
