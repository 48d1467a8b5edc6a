/** A field that holds a cell's files, and takes more that are chosen, dropped or pasted. */
import { all, h, icon } from "../lib/dom";
import { attempt } from "../lib/toast";
import { pickFiles, uploadWithToast } from "../lib/upload";
import { referenceChip } from "./cells";
import { known, remember } from "./references";
import type { Column } from "./types";

interface Stored {
  attachment: { id: string; url: string; filename: string; filetype: string };
}

/** Each is handed over as soon as it is stored, and one that is refused does not stop the others. */
export async function uploadFiles(listId: string, files: File[], take: (id: string) => void): Promise<void> {
  for (const file of files) {
    await attempt(async () => {
      const reply = await uploadWithToast<Stored>(
        `/api/lists/${listId}/attachments`,
        [["file", file]],
        "Storing…",
      );
      if (!reply) return;
      const { id, url, filename, filetype } = reply.attachment;
      remember([{ id, url, name: filename, contentType: filetype }]);
      take(id);
    });
  }
}

/** Lets files be dropped on an element, instead of on the screen behind it. */
export function takeDroppedFiles(element: HTMLElement, take: (files: File[]) => unknown): void {
  const clear = () => element.classList.remove("dropping");
  element.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    document.querySelector("main")?.removeAttribute("data-dropping");
    element.classList.add("dropping");
  });
  element.addEventListener("dragleave", clear);
  element.addEventListener("drop", (event) => {
    clear();
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    take([...event.dataTransfer.files]);
  });
}

export class FileField {
  private held = h("ul", {});
  readonly button = h("button", { type: "button", class: "button quiet" }, icon("plus"), "Add files");
  readonly element = h("div", { class: "file-field", role: "group", tabindex: -1 }, this.held, this.button);
  private ids: string[] = [];

  constructor(
    private listId: string,
    private column: Column,
    ids: string[],
    private onChange?: (ids: string[]) => void,
  ) {
    this.element.ariaLabel = column.label;
    this.button.addEventListener("click", async () => this.add(await pickFiles()));
    takeDroppedFiles(this.element, (files) => this.add(files));
    this.element.addEventListener("paste", (event) => {
      if (!event.clipboardData?.files.length) return;
      event.preventDefault();
      void this.add([...event.clipboardData.files]);
    });
    this.set(ids);
  }

  read(): string[] {
    return [...this.ids];
  }

  /** Tells no listener. */
  set(ids: string[]): void {
    const hadFocus = this.held.contains(document.activeElement);
    if (hadFocus) this.button.focus();
    this.ids = [...ids];
    this.held.replaceChildren(...ids.map((id) => this.line(id)));
    for (const link of all("a", this.held)) link.tabIndex = 0;
  }

  private line(id: string): HTMLElement {
    const file = known(id) ?? { id, name: "File" };
    const chip = referenceChip(this.column, file);
    const onclick = () => this.change(this.ids.filter((other) => other !== id));
    const remove = {
      type: "button",
      class: "icon-button small",
      "aria-label": `Remove ${file.name}`,
      onclick,
    };
    const caption = chip.matches(".picture") && h("span", { class: "label" }, file.name);
    return h("li", {}, chip, caption, h("button", remove, icon("x")));
  }

  private change(ids: string[]): void {
    this.set(ids);
    this.onChange?.(this.read());
    this.element.dispatchEvent(new Event("change", { bubbles: true }));
  }

  private add(files: File[]): Promise<void> {
    return uploadFiles(this.listId, files, (id) => this.change([...this.ids, id]));
  }
}
