import { h } from "./dom";
import { refresh } from "./screen";
import { attempt } from "./toast";

/** Turns a label into a field. The new name shows at once, and the old one comes back if it is refused. */
export function renameInPlace(label: HTMLElement, save: (name: string) => Promise<unknown>): void {
  const old = label.textContent!;
  const control = label.closest<HTMLElement>("a, button") ?? label;
  const input = h("input", { class: "renaming", value: old, "aria-label": "Name", autocomplete: "off" });
  const handle = label.closest<HTMLElement>('[draggable="true"]');
  const finish = (keep: boolean) => {
    if (!control.hidden) return;
    const [name, focused] = [input.value.trim(), document.activeElement === input];
    control.hidden = false;
    input.remove();
    if (handle) handle.draggable = true;
    if (focused) control.focus();
    if (!keep || !name || name === old) return;
    void attempt(async () => {
      label.textContent = name;
      await save(name).catch((error) => ((label.textContent = old), Promise.reject(error)));
      await refresh();
    });
  };
  input.addEventListener("blur", () => finish(true));
  input.addEventListener("keydown", (event) => {
    event.stopPropagation();
    if (event.isComposing || (event.key !== "Enter" && event.key !== "Escape")) return;
    event.preventDefault();
    finish(event.key === "Enter");
  });
  if (handle) handle.draggable = false; // Or the mouse could not select the text.
  control.hidden = true;
  control.after(input);
  input.select();
  input.focus();
}
