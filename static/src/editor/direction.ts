/** Each block runs the way that its first letter does. It is only drawn so: nothing is stored. */
import { Extension } from "@tiptap/core";
import type { Node } from "@tiptap/pm/model";
import { Decoration } from "@tiptap/pm/view";
import { type Direction, directionOf } from "../lib/direction";
import { blockDecorations } from "./decorating";

function firstDirection(node: Node): Direction | undefined {
  if (node.isText) return directionOf(node.textContent);
  if (node.type.spec.code) return undefined;
  for (const child of node.children) {
    const direction = firstDirection(child);
    if (direction) return direction;
  }
  return undefined;
}

/** Only where it differs from what is around it, so that a page in English needs none. */
function turns(node: Node, position: number, around: Direction = "ltr"): Decoration[] {
  const { code, tableRole } = node.type.spec;
  const own = code ? "ltr" : firstDirection(node);
  const dir = tableRole === "row" ? around : (own ?? around);
  const found = dir === around ? [] : [Decoration.node(position, position + node.nodeSize, { dir })];
  node.forEach((child, offset) => {
    if (child.isBlock) found.push(...turns(child, position + 1 + offset, dir));
  });
  return found;
}

export const Directions = Extension.create({
  name: "directions",
  addProseMirrorPlugins: () => [blockDecorations(turns)],
});
