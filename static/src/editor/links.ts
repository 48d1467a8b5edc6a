import { type Editor, posToDOMRect } from "@tiptap/core";
import { h, iconButton } from "../lib/dom";
import { around, popover } from "../lib/floating";
import { keepAsTyped, typedFields } from "../lib/unsent";

export const aroundSelection = ({ view }: Editor) =>
  around(() => posToDOMRect(view, view.state.selection.from, view.state.selection.to), view.dom);

/** The URL if it is relative or has a harmless scheme, else "". */
export function safeUrl(url: unknown, schemes = ["http:", "https:", "mailto:", "tel:"]): string {
  return typeof url === "string" && URL.canParse(url, location.href) && schemes.includes(new URL(url, location.href).protocol) ? url : "";
}

function completed(typed: string): string {
  if (/^[^\s@:/]+@[^\s@/]+$/.test(typed)) return `mailto:${typed}`;
  return /^([a-z][a-z0-9+.-]*:(?!\d+(\/|$))|[/#.])/i.test(typed) ? typed : `https://${typed}`;
}

export function editLink(editor: Editor): void {
  const input = h("input", { class: "input", name: "address", autocomplete: "off", "aria-label": "Link address", placeholder: "Paste or type a link", value: editor.getAttributes("link").href });
  const onsubmit = (event: Event) => {
    event.preventDefault();
    const typed = input.value.trim();
    const href = safeUrl(completed(typed));
    if (typed && !href) {
      input.setCustomValidity("Use an http, https, mailto or tel address.");
      return input.reportValidity();
    }
    forget();
    close();
    const chain = editor.chain().focus().extendMarkRange("link");
    (typed ? chain.setLink({ href }) : chain.unsetLink()).run();
  };
  input.addEventListener("input", () => input.setCustomValidity(""));
  const remove = () => {
    input.value = "";
    input.setCustomValidity("");
    form.requestSubmit();
  };
  const remover = editor.isActive("link") && iconButton({ label: "Remove the link", icon: "unlink", run: remove });
  const form = h("form", { class: "small-form", onsubmit }, input, h("button", { class: "button primary" }, "Apply"), remover);
  const { from, to } = editor.state.selection;
  const forget = keepAsTyped(form, typedFields(form, `Link ${editor.state.doc.textBetween(from, to).slice(0, 100)}`));
  const close = popover(form, aroundSelection(editor));
  input.focus({ preventScroll: true });
  input.select();
}
