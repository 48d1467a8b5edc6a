/** The names by which links lead to a block, and what keeps them leading there. */
import { type Editor, Extension } from "@tiptap/core";
import { Fragment, type Node } from "@tiptap/pm/model";
import { type EditorState, Plugin, type Transaction } from "@tiptap/pm/state";
import { randomId } from "../lib/dom";
import { saved } from "../lib/screen";
import { copyLinkTo, landOn, namesIn, slug } from "../reading/anchors";
import { type Block, isItem, plainText } from "./structure";

interface Target {
  node: Node;
  from: number;
  text: string;
  /** First its anchor, and then a heading's words. */
  names: string[];
}

const isHeading = (node: Node) => node.type.name === "heading";
const anchorOf = ({ attrs }: Node) => (typeof attrs.anchor === "string" ? slug(attrs.anchor) : "");

/** A name is seen wherever a link is, so no private note is part of it. */
function publicWords(heading: Node): string {
  const shown = heading.children.filter(
    ({ marks }) => !marks.some(({ type }) => type.name === "privateNote"),
  );
  return plainText(heading.copy(Fragment.from(shown))).trim();
}

/** As `targets` in `richtext/anchors.py`. */
function targetsIn(doc: Node): Target[] {
  const targets: Target[] = [];
  const holders = new Map<string, Target>();
  let privateUntil = 0;
  doc.descendants((node, from) => {
    const anchor = anchorOf(node);
    if (node.type.name === "privateBlock") privateUntil = Math.max(privateUntil, from + node.nodeSize);
    if (anchor || isHeading(node)) {
      const names = anchor && !holders.has(anchor) ? [anchor] : [];
      const target = {
        node,
        from,
        names,
        text: isHeading(node) && from >= privateUntil ? publicWords(node) : "",
      };
      if (names.length) holders.set(anchor, target);
      targets.push(target);
    }
    return !node.isTextblock;
  });
  for (const target of targets) {
    const words = slug(target.text);
    let name = words;
    for (let uses = 1; name && (holders.get(name) ?? target) !== target; uses++) name = `${words}-${uses}`;
    if (name && !holders.has(name)) target.names.push(name);
    if (name) holders.set(name, target);
  }
  return targets.filter(({ names }) => names.length);
}

export const headingsIn = (doc: Node) => targetsIn(doc).filter(({ text }) => text.trim());

export function targetOf(doc: Node, hash: string): Target | undefined {
  const targets = targetsIn(doc);
  return namesIn(hash)
    .map((name) => targets.find(({ names }) => names.includes(name)))
    .find(Boolean);
}

/** The name by which a link will always lead to the block, which is given one if need be. */
function lastingName({ view }: Editor, block: Block): string {
  const from = isItem(block.node) ? block.from + 1 : block.from;
  const { tr } = view.state;
  const name =
    targetsIn(tr.doc).find((target) => target.from === from)?.names[0] ?? `b${randomId().slice(0, 6)}`;
  if (tr.doc.nodeAt(from)?.attrs.anchor !== name) view.dispatch(tr.setNodeAttribute(from, "anchor", name));
  return name;
}

export async function copyLinkToBlock(editor: Editor, block: Block): Promise<void> {
  await copyLinkTo(lastingName(editor, block));
  await saved();
}

/** Enter at the start of a line leaves the line's attributes above, but the anchor names its words. */
function followWords(before: EditorState, after: EditorState): Transaction | undefined {
  const [was, now] = [before.selection.$from, after.selection.$from];
  if (!was.parent.attrs.anchor || was.parentOffset || !was.parent.content.size) return undefined;
  if (now.parent.attrs.anchor || !now.parent.content.eq(was.parent.content) || now.pos <= was.pos)
    return undefined;
  const above = after.doc.nodeAt(was.before());
  const tr = after.tr.setNodeAttribute(now.before(), "anchor", was.parent.attrs.anchor);
  return above?.isTextblock && !above.content.size ? tr.setNodeAttribute(was.before(), "anchor", null) : tr;
}

/** A heading that was there when the page was opened may be linked to, so its old name becomes its anchor. */
function keepName(before: EditorState, after: EditorState, old: Set<string>): Transaction | undefined {
  const [was, now] = [before.selection.$from, after.selection.$from];
  const isSame =
    [was, now].every(({ parent }) => isHeading(parent) && !parent.attrs.anchor) &&
    was.before() === now.before();
  const words = isSame ? slug(publicWords(was.parent)) : "";
  const isReworded =
    words !== slug(publicWords(now.parent)) && was.parent.textContent !== now.parent.textContent;
  if (!old.has(words) || !isReworded) return undefined;
  const name = targetsIn(before.doc).find(({ from }) => from === was.before())?.names[0];
  return after.tr.setNodeAttribute(now.before(), "anchor", name);
}

export const Anchors = Extension.create({
  name: "anchors",
  addStorage: () => ({ old: new Set<string>() }),
  onCreate() {
    const { view } = this.editor;
    const land = () => {
      const target = !view.isDestroyed && location.hash && targetOf(view.state.doc, location.hash);
      const element = target && view.nodeDOM(target.from);
      if (element instanceof Element) landOn(element);
    };
    for (const { text } of headingsIn(view.state.doc)) this.storage.old.add(slug(text));
    addEventListener("hashchange", land);
    void document.fonts.ready.then(land);
  },
  addProseMirrorPlugins() {
    const appendTransaction = (
      transactions: readonly Transaction[],
      before: EditorState,
      after: EditorState,
    ) => {
      const isOthers = (tr: Transaction) =>
        tr.getMeta("y-sync$") || tr.getMeta("history$") || tr.getMeta("addToHistory") === false;
      if (!transactions.some((tr) => tr.docChanged) || transactions.some(isOthers)) return undefined;
      return followWords(before, after) ?? keepName(before, after, this.storage.old);
    };
    return [new Plugin({ appendTransaction })];
  },
});
