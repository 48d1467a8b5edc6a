/** In the editor a click selects a picture, so a double click or a button opens it large. */
import { Extension } from "@tiptap/core";
import { NodeSelection, Plugin } from "@tiptap/pm/state";
import type { EditorView } from "@tiptap/pm/view";
import { h, iconButton } from "../lib/dom";
import { around } from "../lib/floating";
import { isZoomable, zoom } from "../reading/zooming";
import { hoverCard } from "./hovering";

/** The button would hide a picture that is lower. */
const LOWEST_COVERED = 48;

const zoomable = (target: unknown) => (isZoomable(target) ? target : null);

function selectedPicture(view: EditorView): HTMLImageElement | null {
  const { selection } = view.state;
  if (!(selection instanceof NodeSelection) || !selection.node.isAtom) return null;
  const dom = view.nodeDOM(selection.from);
  return dom instanceof Element ? zoomable(dom.querySelector("img") ?? dom) : null;
}

function zoomIf(picture: HTMLImageElement | null): boolean {
  if (picture) zoom(picture);
  return Boolean(picture);
}

function corner(picture: HTMLElement): DOMRect {
  const { left, top } = picture.getBoundingClientRect();
  return new DOMRect(left + 8, top + 2);
}

function card(view: EditorView) {
  const element = h("div", { class: "floating zoom-card" });
  const button = (picture: HTMLImageElement) =>
    iconButton({ label: "Enlarge the picture", icon: "zoom-in", run: () => zoom(picture) });
  return hoverCard(view, {
    element,
    anchor: (picture) => (picture.height < LOWEST_COVERED ? picture : around(() => corner(picture), picture)),
    subjectOf: zoomable,
    selected: () => (view.hasFocus() ? selectedPicture(view) : null),
    fill: (picture) => element.replaceChildren(button(picture)),
  });
}

export const Zooming = Extension.create({
  name: "zooming",
  addKeyboardShortcuts: () => ({ "Alt-Enter": ({ editor }) => zoomIf(selectedPicture(editor.view)) }),
  addProseMirrorPlugins: () => [
    new Plugin({
      view: card,
      props: { handleDOMEvents: { dblclick: (_, { target }) => zoomIf(zoomable(target)) } },
    }),
  ],
});
