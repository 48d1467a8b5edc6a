/** Pasted, dropped and picked files. Each holds its place in the text with a progress bar until it is stored. */
import { Extension, type JSONContent } from "@tiptap/core";
import { Plugin, PluginKey } from "@tiptap/pm/state";
import { Decoration, DecorationSet, type EditorView } from "@tiptap/pm/view";
import { h, iconButton, isOnSameSide } from "../lib/dom";
import { attempt, toast } from "../lib/toast";
import { upload } from "../lib/upload";
import { fileSize } from "../lib/numbers";

export interface Attachment {
  url: string;
  filename: string;
  filesize: number;
  filetype: string;
}
interface Target {
  url(): Promise<string>;
  largestFile: number;
}

const SHOWN_AS_IMAGE = /^image\/(png|jpeg|gif|webp|avif|bmp|svg\+xml)$/;
/** Where each upload will go, by its progress bar. */
const places = new PluginKey<Map<HTMLElement, number>>("uploads");

function blockFor({ url, filename, filesize, filetype }: Attachment): JSONContent {
  return SHOWN_AS_IMAGE.test(filetype)
    ? { type: "imageBlock", attrs: { src: url, alt: filename } }
    : { type: "fileBlock", attrs: { url, filename, filesize, filetype } };
}

export async function addFiles(view: EditorView, target: Target, files: File[], position = view.state.selection.to): Promise<void> {
  const waiting = files.map((file) => {
    const [bar, cancel] = [h("progress", { value: 0, "aria-label": "Uploading" }), new AbortController()];
    const stop = iconButton({ label: "Cancel the upload", icon: "x", run: () => (cancel.abort(), settle(view, element)) });
    const element: HTMLElement = h("span", { class: "uploading" }, h("span", { class: "label" }, file.name), bar, stop);
    view.dispatch(view.state.tr.setMeta(places, [element, position]));
    return { file, bar, cancel, element };
  });
  for (const { file, bar, cancel, element } of waiting) {
    await attempt(async () => {
      let stored: Attachment | undefined;
      try {
        if (file.size > target.largestFile) toast(`“${file.name}” is larger than the limit of ${fileSize(target.largestFile)}`);
        else if (!cancel.signal.aborted) stored = (await upload<{ attachment: Attachment }>(await target.url(), [["file", file]], (share) => (bar.value = share), cancel.signal))?.attachment;
      } finally {
        settle(view, element, stored);
      }
    });
  }
}

function settle(view: EditorView, element: HTMLElement, stored?: Attachment): void {
  if (view.isDestroyed) return void (stored && toast(`“${stored.filename}” arrived after its row was closed. Add it again.`));
  const { tr, schema, selection } = view.state;
  const position = places.getState(view.state)!.get(element) ?? selection.to;
  if (stored) {
    const $at = tr.doc.resolve(position);
    // Before an empty line, so that there is still somewhere to type. Never in the middle of a block.
    const at = !$at.parent.isTextblock ? position : $at.parentOffset === 0 ? $at.before() : $at.after();
    tr.insert(at, schema.nodeFromJSON(blockFor(stored)));
    if (at > position) for (const [other, place] of places.getState(view.state)!) if (place === position) places.getState(view.state)!.set(other, at);
  }
  view.dispatch(tr.setMeta(places, [element]));
}

export const uploads = (target: Target) =>
  Extension.create({
    name: "uploads",
    priority: 1001,
    addProseMirrorPlugins: () => [
      new Plugin({
        key: places,
        state: {
          init: () => new Map(),
          apply(tr, before) {
            const after = new Map([...before].map(([element, position]) => [element, tr.mapping.map(position)]));
            const [element, position] = tr.getMeta(places) ?? [];
            if (position === undefined) after.delete(element);
            else after.set(element, position);
            return after;
          },
        },
        props: {
          decorations(state) {
            const bars = [...places.getState(state)!].map(([element, position]) => Decoration.widget(position, element, { stopEvent: () => true }));
            return DecorationSet.create(state.doc, bars);
          },
          handlePaste(view, { clipboardData: data }) {
            // Office programs add a picture of the copied text, which is not what was meant.
            if (!data?.files.length || (data.getData("text/html") && data.getData("text/plain").trim())) return false;
            void addFiles(view, target, [...data.files]);
            return true;
          },
          handleDOMEvents: {
            drop(view, event) {
              if (view.dragging || !event.dataTransfer?.files.length) return false;
              event.preventDefault();
              void addFiles(view, target, [...event.dataTransfer.files], view.posAtCoords({ left: event.clientX, top: event.clientY })?.pos);
              return true;
            },
          },
        },
        view(view) {
          // A file dropped beside the text would make the browser leave the page and open it.
          const catchStray = (event: DragEvent) => {
            if (event.defaultPrevented || !event.dataTransfer?.types.includes("Files")) return;
            if (!isOnSameSide(event.target as Element, view.dom)) return;
            event.preventDefault();
            if (event.type === "drop") void addFiles(view, target, [...event.dataTransfer.files], view.state.doc.content.size);
          };
          document.addEventListener("dragover", catchStray);
          document.addEventListener("drop", catchStray);
          return { destroy: () => ["dragover", "drop"].forEach((name) => document.removeEventListener(name, catchStray as EventListener)) };
        },
      }),
    ],
  });
