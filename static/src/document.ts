/** Loaded on a document that its reader may edit. */
import { EditorView } from "@codemirror/view";
import { register } from "./lib/actions";
import { api, embedded } from "./lib/api";
import { all, h, one } from "./lib/dom";
import { counted } from "./lib/numbers";
import { refresh } from "./lib/screen";
import { attempt } from "./lib/toast";
import { uploadWithToast } from "./lib/upload";
import type { Stored } from "./projects/drafts";
import { apiUrl, openThing, projectId } from "./projects/model";
import { commenting } from "./writing/commenting";
import { SourceEditor } from "./writing/editor";
import { faults, json } from "./writing/json";
import { markdown } from "./writing/markdown";
import { DocumentSaver } from "./writing/saver";

const { format, ...stored } = embedded<Stored & { format: string }>("page-data");
const path = `documents/${openThing()!.id}`;
const [source, preview] = [one("#source")!, one("#preview")!];

async function attach(file: File): Promise<void> {
  const asset = await uploadWithToast<{ path: string }>(apiUrl(`projects/${projectId}/attachments`), [["file", file]], "Storing…");
  if (!asset) return;
  const address = encodeURI(`/${asset.path}`).replace(/[()#?]/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
  const link = `[${file.name.replace(/[[\]\\]/g, "\\$&")}](${address})`;
  editor.view.dispatch(editor.view.state.replaceSelection(file.type.startsWith("image/") ? `!${link}` : link));
}

/** A zip is left for the screen, which imports it. */
function takeFiles(transfer: DataTransfer | null): boolean {
  const files = [...(transfer?.files ?? [])].filter(({ name }) => !/\.zip$/i.test(name));
  for (const file of files) void attempt(() => attach(file));
  return files.length > 0;
}

const files = EditorView.domEventHandlers({
  paste: ({ clipboardData }) => !clipboardData?.getData("text/plain") && takeFiles(clipboardData),
  drop(event, view) {
    if (!event.dataTransfer?.files.length) return false;
    view.dispatch({ selection: { anchor: view.posAtCoords(event, false) } });
    if (!takeFiles(event.dataTransfer)) dispatchEvent(new DragEvent("drop", { dataTransfer: event.dataTransfer }));
    return true;
  },
});

function showCounts({ word_count }: Stored): void {
  const counts = all("#counts [data-words]");
  const gained = word_count! - Number(counts[0]?.dataset.words);
  counts.forEach((count, index) => {
    const words = Number(count.dataset.words) + gained;
    count.dataset.words = String(words);
    count.textContent = index ? words.toLocaleString("en") : counted(words, "word");
  });
}

const editor = new SourceEditor(source, stored.content, [commenting(source), format === "json" ? json : [markdown, files]], () => saver.changed());
const saver = new DocumentSaver(apiUrl(path), stored, {
  name: () => openThing()!.title,
  read: () => editor.read(),
  show: (text) => editor.show(text),
  problem: () => (format === "json" ? faults(editor.view)[0]?.message : undefined),
  stored: showCounts,
});

async function drawPreview(): Promise<void> {
  await saver.flush();
  preview.innerHTML = (await api("GET", apiUrl(`${path}/preview`))).html; // The server has made it safe.
  if (saver.dirty) preview.prepend(h("p", { class: "notice error" }, "This is the last saved text."));
  document.dispatchEvent(new Event("previewed"));
}

async function togglePreview(): Promise<void> {
  if (preview.hidden) await drawPreview();
  [source.hidden, preview.hidden] = [!source.hidden, !preview.hidden];
  one("#preview-switch")!.textContent = preview.hidden ? "Preview" : "Edit";
  if (preview.hidden) editor.view.focus();
}

register({ "toggle-preview": togglePreview });

document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.shiftKey || !(event.ctrlKey || event.metaKey) || !one("#preview-switch")) return;
  event.preventDefault();
  void attempt(togglePreview);
});

// The editor's own saves come back as events too, and need no redraw.
document.addEventListener("live", (event: CustomEventInit & Event) => {
  if (event.detail.type !== "project") return;
  event.preventDefault();
  void saver.settled().then(() => void (event.detail.clock > saver.lastSave && refresh()));
});
document.addEventListener("refreshed", () => saver.pull().then(() => void (preview.hidden || drawPreview().catch(() => {}))));

if (!source.hidden && !stored.content) editor.view.focus();
