/** A view of a list, live and with keys, a selection and a clipboard of its own. */
import { type Editor, Extension } from "@tiptap/core";
import { all, h, one } from "../../lib/dom";
import { liveView } from "../../reading/list-views";
import { chosenBlocks } from "../structure";
import { asText } from "./attributes";
import { blockAtom } from "./embeds";

/** A link's visitor gets a key in place of the ids, and the server's HTML of the views that are shared too. */
const drawnByServer = all('#editor [data-type="listView"]:not([data-list])');

function forVisitor(key: string): HTMLElement {
  const known = drawnByServer.find(({ dataset }) => dataset.view === key);
  if (known) return known.cloneNode(true) as HTMLElement;
  return h("div", { class: "unknown", title: "Not shown through this link" }, "A view of a list");
}

/** Tab indents in the text, so Enter on the selected block is the keyboard's way in. */
function enter({ state, view }: Editor): boolean {
  const [block, ...others] = state.selection.empty ? [] : chosenBlocks(state.selection);
  const dom = block?.node.type.name === "listView" && !others.length && view.nodeDOM(block.from);
  const first = dom instanceof HTMLElement && (one(".grid", dom) ?? one("a, button", dom));
  if (first) first.focus();
  return Boolean(first);
}

const Entering = Extension.create({
  name: "enteringViews",
  priority: 950,
  addKeyboardShortcuts: () => ({ Enter: ({ editor }) => enter(editor) }),
});

export const ListView = blockAtom("listView", ["listId", "viewId"], () => "").extend({
  // Its handle drags it. A draggable element would take every drag that starts within the list.
  draggable: false,
  extendNodeSchema: ({ name }) => (name === "listView" ? { disableDropCursor: true } : {}),
  addExtensions: () => [Entering],
  parseHTML: () => [{ tag: 'div[data-type="listView"]:not([data-view], [data-list])' }],
  addNodeView:
    () =>
    ({ node }) => {
      const [listId, viewId] = [asText(node.attrs.listId), asText(node.attrs.viewId)];
      if (!listId || !document.body.dataset.user) {
        const stopEvent = ({ target }: Event) => Boolean((target as Element).closest?.("a"));
        return { dom: forVisitor(viewId), ignoreMutation: () => true, stopEvent };
      }
      const { element, destroy } = liveView(listId, viewId);
      const dom = h("div", { "data-type": "listView", "data-list": listId, "data-view": viewId }, element);
      return {
        dom,
        destroy,
        update: ({ type, attrs }) =>
          type === node.type && attrs.listId === node.attrs.listId && attrs.viewId === node.attrs.viewId,
        selectNode: () => dom.classList.add("ProseMirror-selectednode"),
        deselectNode: () => dom.classList.remove("ProseMirror-selectednode"),
        ignoreMutation: () => true,
        stopEvent: () => true,
      };
    },
});
