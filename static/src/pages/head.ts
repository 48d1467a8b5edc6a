/** What is above a page's text: its icon, cover and properties. */
import { register } from "../lib/actions";
import { api, ApiError, parse } from "../lib/api";
import { ask, askText, field } from "../lib/dialog";
import { all, h } from "../lib/dom";
import { pickEmoji } from "../lib/emoji";
import { popover } from "../lib/floating";
import { openMenu } from "../lib/menu";
import { refresh } from "../lib/screen";
import { attempt, toast } from "../lib/toast";
import { pickFiles, uploadWithToast } from "../lib/upload";
import { openPageId } from "./model";
import { forgetDraft, keepPropertyDrafts } from "./property-drafts";

const url = `/api/pages/${openPageId}`;
const COVERS = {
  Moss: "linear-gradient(120deg, #27695b, #a8c9a0)",
  Dawn: "linear-gradient(120deg, #f6c89f, #e58f8b)",
  Sea: "linear-gradient(120deg, #1f4e79, #7fb7c9)",
  Dusk: "linear-gradient(120deg, #3d3262, #c88aa5)",
  Sand: "#e8dcc3",
  Clay: "#b9674b",
  Slate: "#56626e",
  Ink: "#26241f",
};
const EMPTY_VALUES = { Text: () => "", Number: () => 0, Date: () => new Date().toLocaleDateString("sv"), Checkbox: () => false, List: () => [] };

const change = (fields: object) => api("PATCH", url, fields).then(refresh);
const sendProperties = (properties: object) => api("PATCH", `${url}/properties`, { properties }, { keepalive: JSON.stringify(properties).length < 9000 });
const setProperties = (properties: object) => sendProperties(properties).then(refresh);

async function saveTyped(name: string, text: string, value: unknown = text): Promise<void> {
  await sendProperties({ [name]: value });
  forgetDraft(name, text);
  await refresh();
}

async function uploadCover(): Promise<void> {
  const [file] = await pickFiles("image/*", false);
  if (!file) return;
  const reply = await uploadWithToast<any>(`${url}/attachments`, [["file", file]], "Storing…");
  if (!reply) return;
  if (!reply.attachment.filetype.startsWith("image/")) throw new ApiError(400, `“${file.name}” is not a picture`);
  await change({ cover: reply.attachment.url });
}

async function linkCover(): Promise<void> {
  const cover = await askText("Cover", "The address of a picture", "", "Use it");
  if (cover) await change({ cover });
}

function pickCover(anchor: HTMLElement): void {
  const then = (work: () => unknown) => () => (close(), attempt(work));
  const swatch = ([name, cover]: [string, string]) => h("button", { "aria-label": name, title: name, style: `background: ${cover}`, onclick: then(() => change({ cover })) });
  const choices = { Upload: uploadCover, Link: linkCover, Remove: () => change({ cover: null }) };
  const buttons = Object.entries(choices).map(([label, work]) => h("button", { class: "button", onclick: then(work) }, label));
  const swatches = Object.entries(COVERS).map(swatch);
  const close = popover(h("div", { class: "cover-picker", role: "dialog", "aria-label": "Cover" }, h("div", {}, ...swatches), ...buttons), anchor);
  swatches[0].focus();
}

function requireNew(name: string): void {
  if (all(".property").some((row) => row.dataset.name === name)) throw new ApiError(409, `This page already has a property named “${name}”`);
}

async function addProperty(): Promise<void> {
  const kinds = h("select", { name: "kind" }, ...Object.keys(EMPTY_VALUES).map((kind) => h("option", {}, kind)));
  const form = await ask({ title: "Add a property", verb: "Add" }, field("Name", h("input", { name: "name", required: true, autocomplete: "off" })), field("Kind", kinds));
  if (!form) return;
  const name = form.get("name") as string;
  requireNew(name);
  await setProperties({ [name]: EMPTY_VALUES[form.get("kind") as keyof typeof EMPTY_VALUES]() });
  all(".property").find((row) => row.dataset.name === name)?.querySelector<HTMLInputElement>("input, textarea")?.select();
}

function valueOf(row: HTMLElement): unknown {
  const control = row.querySelector<HTMLInputElement>("input, textarea")!;
  if (row.dataset.kind === "checkbox") return control.checked;
  if (row.dataset.kind === "list") return control.value.split(",").map((item) => item.trim()).filter(Boolean);
  return (row.dataset.kind === "json" ? parse(control.value) : undefined) ?? control.value;
}

function propertyMenu(button: HTMLElement): void {
  const row = button.parentElement!;
  const [name, value] = [row.dataset.name!, valueOf(row)];
  const rename = async () => {
    const typed = await askText("Rename the property", "Name", name, "Rename");
    if (!typed || typed === name) return;
    requireNew(typed);
    await setProperties({ [name]: null, [typed]: value });
  };
  const remove = async () => {
    await setProperties({ [name]: null });
    toast(`“${name}” is removed`, { Undo: () => setProperties({ [name]: value }) });
  };
  openMenu(button, [{ label: "Rename", icon: "pencil", run: rename }, { label: "Remove", icon: "trash-2", danger: true, run: remove }]);
}

register({
  "page-icon": (button) => pickEmoji(button, (icon) => change({ icon })),
  "page-cover": pickCover,
  "add-property": addProperty,
  "set-property": ({ parentElement: row, value }) => saveTyped(row.dataset.name, value, valueOf(row)),
  "property-menu": propertyMenu,
});

document.addEventListener("keydown", (event) => {
  const control = event.target as HTMLElement;
  if (event.key !== "Enter" || event.shiftKey || event.isComposing || !control.matches(".property textarea")) return;
  event.preventDefault();
  control.blur();
});
addEventListener("beforeunload", () => document.querySelector<HTMLElement>(".property :focus")?.blur()); // Which saves it.
keepPropertyDrafts(saveTyped);
