/** A link opens with one click, and shows a card for changing it. */
import { type Editor, Extension } from "@tiptap/core";
import { Plugin } from "@tiptap/pm/state";
import { h, iconButton } from "../lib/dom";
import { copy } from "../lib/toast";
import { hoverCard } from "./hovering";
import { editLink, safeUrl } from "./links";

function follow(address: unknown, inNewTab = false): boolean {
  const href = safeUrl(address);
  if (!href) return false;
  if (inNewTab || new URL(href, location.href).origin !== location.origin) open(href, "_blank", "noopener");
  else if (!href.startsWith("#")) location.assign(href);
  else if (new URL(href, location.href).href === location.href)
    dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = href;
  return true;
}

/** Not a mention or a file, which cannot be typed in, and which the browser follows by itself. */
function linkAround(target: EventTarget | null): HTMLAnchorElement | null {
  const link = (target as Element).closest("a");
  return link?.isContentEditable ? link : null;
}

function tools(editor: Editor, link: HTMLAnchorElement): HTMLElement[] {
  const { view } = editor;
  const href = link.getAttribute("href");
  const selected = () => {
    const range = { from: view.posAtDOM(link, 0), to: view.posAtDOM(link, link.childNodes.length) };
    return editor.chain().setTextSelection(range);
  };
  const edit = () => {
    selected().run();
    view.focus();
    editLink(editor);
  };
  return [
    h(
      "a",
      { class: "label", href: safeUrl(href) || null, target: "_blank", rel: "noopener noreferrer" },
      href,
    ),
    iconButton({ label: "Copy the link", icon: "copy", run: () => copy(link.href) }),
    iconButton({ label: "Edit the link", icon: "pencil", run: edit }),
    iconButton({ label: "Remove the link", icon: "unlink", run: () => selected().focus().unsetLink().run() }),
  ];
}

function card(editor: Editor) {
  const element = h("div", { class: "floating toolbar link-card", role: "toolbar", "aria-label": "Link" });
  return hoverCard(editor.view, {
    element,
    subjectOf(target) {
      const link = linkAround(target);
      // The toolbar already offers the same for a link that has the caret.
      const hasCaret =
        editor.isFocused && editor.isActive("link") && link?.contains(getSelection()?.anchorNode ?? null);
      return hasCaret ? null : link;
    },
    fill: (link) => element.replaceChildren(...tools(editor, link)),
  });
}

/** Also with the caret at either end of it. */
function linkAtCaret({ state }: Editor) {
  const { $from, empty } = state.selection;
  const beside = [$from.nodeAfter, $from.nodeBefore].slice(0, empty ? 2 : 1);
  return beside.flatMap((node) => node?.marks ?? []).find(({ type }) => type.name === "link");
}

export const Following = Extension.create({
  name: "following",
  addKeyboardShortcuts: () => ({
    "Alt-Enter": ({ editor }) => follow(linkAtCaret(editor)?.attrs.href),
    "Mod-k": ({ editor }) => {
      if (!editor.state.selection.empty || !editor.isActive("link")) return false;
      editLink(editor);
      return true;
    },
  }),
  addProseMirrorPlugins() {
    const plugin = new Plugin({
      view: () => card(this.editor),
      props: {
        // ProseMirror does not call this after a drag, or with Shift held.
        handleClick(_view, _position, { target, button, ctrlKey, metaKey, altKey }) {
          if (button > 1 || altKey) return false;
          const inNewTab = ctrlKey || metaKey || button === 1;
          return follow(linkAround(target)?.getAttribute("href"), inNewTab);
        },
      },
    });
    return [plugin];
  },
});
