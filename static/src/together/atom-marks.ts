/**
 * Yjs has marks only on text, so those of a mention, a formula or a picture in a line travel in its `extra`.
 * Without this, one that is part of a private note would be saved as public.
 */
import { Extension } from "@tiptap/core";
import { Mark, type Node } from "@tiptap/pm/model";
import { type EditorState, Plugin, type Transaction } from "@tiptap/pm/state";
import { changedBlocks } from "../editor/decorating";
import { editorMarks, storedMarks } from "../editor/stored";
import { parse } from "../lib/api";

const isCarrier = (node: Node) =>
  node.isInline && !node.isText && node.type.name !== "hardBreak" && !node.attrs.stored;

/** What has come from Yjs gets the marks of its `extra`, and what was changed here the other way round. */
function inStep({ tr, doc, schema }: EditorState, from: number, to: number, isFromYjs: boolean) {
  doc.nodesBetween(from, to, (node, at) => {
    if (!isCarrier(node) || !(node.marks.length || node.attrs.extra)) return;
    const { marks: carried, ...rest } = parse(node.attrs.extra ?? "{}") ?? {};
    const marks = editorMarks(schema, Array.isArray(carried) ? carried : []);
    if (Mark.sameSet(marks, node.marks)) return;
    if (isFromYjs) {
      for (const mark of node.marks) tr.removeNodeMark(at, mark);
      for (const mark of marks) tr.addNodeMark(at, mark);
    } else {
      const extra = node.marks.length ? { ...rest, marks: storedMarks(node) } : rest;
      tr.setNodeAttribute(at, "extra", Object.keys(extra).length ? JSON.stringify(extra) : null);
    }
  });
  if (!tr.docChanged) return null;
  return isFromYjs ? tr.setMeta("addToHistory", false).setMeta("preventUpdate", true) : tr;
}

function appendTransaction(changes: readonly Transaction[], before: EditorState, after: EditorState) {
  if (before.doc === after.doc) return null;
  const { from, to } = changedBlocks(before.doc, after.doc);
  const isFromYjs = changes.some((each) => each.getMeta("y-sync$"));
  return inStep(after, from, to, isFromYjs)?.setStoredMarks(after.storedMarks) ?? null;
}

export const AtomMarks = Extension.create({
  name: "atomMarks",
  addProseMirrorPlugins: () => [new Plugin({ appendTransaction })],
});
