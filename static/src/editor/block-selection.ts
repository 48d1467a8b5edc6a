/** Selecting whole blocks, and showing which blocks a selection of text touches. */
import { type Editor, Extension } from "@tiptap/core";
import { type Node, Slice } from "@tiptap/pm/model";
import { type EditorState, Plugin, Selection, TextSelection, type Transaction } from "@tiptap/pm/state";
import type { Mappable } from "@tiptap/pm/transform";
import { Decoration, DecorationSet, type EditorView } from "@tiptap/pm/view";
import { type Block, chosenBlocks, lastOf, removeBlocks, type Span } from "./structure";

/** The name under which the Yjs binding restores such a selection after someone else's change. */
const JSON_ID = "nodeRange";

export class BlockSelection extends Selection {
  /** From one block to another, in either direction. */
  static over(doc: Node, first: Span, last = first): Selection {
    const backwards = last.from < first.from;
    const [from, to] = [Math.min(first.from, last.from), Math.max(first.to, last.to)];
    return BlockSelection.fromJSON(doc, backwards ? { anchor: to, head: from } : { anchor: from, head: to });
  }

  static fromJSON(doc: Node, { anchor, head }: { anchor: number; head: number }): Selection {
    const [$anchor, $head] = [doc.resolve(anchor), doc.resolve(head)];
    const isGone = anchor === head || $anchor.parent.inlineContent || $head.parent.inlineContent;
    return isGone ? Selection.near($head) : new BlockSelection($anchor, $head);
  }

  map(doc: Node, mapping: Mappable): Selection {
    const inwards = this.anchor < this.head ? 1 : -1;
    const anchor = mapping.map(this.anchor, inwards);
    const head = mapping.map(this.head, -inwards);
    const isLeft = (head - anchor) * inwards > 0;
    return isLeft ? BlockSelection.fromJSON(doc, { anchor, head }) : Selection.near(doc.resolve(head));
  }

  eq(other: Selection): boolean {
    return other instanceof BlockSelection && other.anchor === this.anchor && other.head === this.head;
  }

  replace(tr: Transaction, content = Slice.empty): void {
    if (content.size) super.replace(tr, content);
    else removeBlocks(tr, chosenBlocks(this));
  }

  toJSON() {
    return { type: JSON_ID, anchor: this.anchor, head: this.head };
  }
}
BlockSelection.prototype.visible = false;
Selection.jsonID(JSON_ID, BlockSelection);

export const hasBlocksSelected = ({ selection }: EditorState) => selection instanceof BlockSelection;

/** The block at which a selection began, and the one that it has reached. */
export function endsOf(selection: Selection): Block[] {
  const blocks = chosenBlocks(selection);
  const ends = blocks.length ? [blocks[0], lastOf(blocks)] : [];
  return selection.anchor > selection.head ? ends.reverse() : ends;
}

/** At the end of a block's first line, if it has one. */
export function caretIn(doc: Node, { from, to }: Span): Selection | undefined {
  const start = Selection.findFrom(doc.resolve(from), 1, true);
  return start && start.from < to ? TextSelection.create(doc, start.$from.end()) : undefined;
}

/** Puts the caret back in the text. False if no blocks were selected, or if they have no text. */
export function resumeWriting({ state, dispatch }: EditorView): boolean {
  const last = hasBlocksSelected(state) && chosenBlocks(state.selection).at(-1);
  const caret = last && caretIn(state.doc, last);
  if (caret) dispatch(state.tr.setSelection(caret));
  return Boolean(caret);
}

function selectTouched({ state, view }: Editor): boolean {
  const [first, last] = endsOf(state.selection);
  if (first) view.dispatch(state.tr.setSelection(BlockSelection.over(state.doc, first, last)));
  return Boolean(first);
}

/** What a closed toggle hides is passed over. */
function nextShown(view: EditorView, block: Block, direction: -1 | 1): Block | undefined {
  for (let edge = direction < 0 ? block.from : block.to; ; ) {
    const found = Selection.findFrom(view.state.doc.resolve(edge), direction);
    if (!found) return undefined;
    const [next] = chosenBlocks(found);
    if ((view.nodeDOM(next.from) as Element).getClientRects().length) return next;
    edge = direction < 0 ? next.from : next.to;
  }
}

function step({ state, view }: Editor, direction: -1 | 1, extend: boolean): boolean {
  const [first, reached] = hasBlocksSelected(state) ? endsOf(state.selection) : [];
  if (!first) return false;
  const next = nextShown(view, reached, direction) ?? reached;
  const shrinks = extend && (first.from - reached.from) * direction > 0;
  const last = shrinks ? chosenBlocks(state.selection).at(direction < 0 ? -2 : 1) : next;
  const selection = BlockSelection.over(state.doc, extend ? first : next, last);
  view.dispatch(state.tr.setSelection(selection).scrollIntoView());
  return true;
}

function remove({ state, view }: Editor): boolean {
  if (hasBlocksSelected(state)) view.dispatch(state.tr.deleteSelection().scrollIntoView());
  return hasBlocksSelected(state);
}

function decorations(state: EditorState): DecorationSet | null {
  if (state.selection.empty) return null;
  const blocks = chosenBlocks(state.selection);
  const whole = hasBlocksSelected(state);
  if (blocks.length < 2 && !whole) return null;
  const look = { class: whole ? "chosen-block whole" : "chosen-block" };
  return DecorationSet.create(
    state.doc,
    blocks.map(({ from, to }) => Decoration.node(from, to, look)),
  );
}

export const BlockSelecting = Extension.create({
  name: "blockSelecting",
  priority: 900, // After the lists that open at the caret, which Escape closes.
  addKeyboardShortcuts: () => ({
    Escape: ({ editor }) => resumeWriting(editor.view) || selectTouched(editor),
    Enter: ({ editor }) => resumeWriting(editor.view) || hasBlocksSelected(editor.state),
    Backspace: ({ editor }) => remove(editor),
    Delete: ({ editor }) => remove(editor),
    ArrowUp: ({ editor }) => step(editor, -1, false),
    ArrowDown: ({ editor }) => step(editor, 1, false),
    "Shift-ArrowUp": ({ editor }) => step(editor, -1, true),
    "Shift-ArrowDown": ({ editor }) => step(editor, 1, true),
  }),
  addProseMirrorPlugins: () => [
    new Plugin({
      props: {
        decorations,
        // One Escape too many must not let the next letter replace a paragraph.
        handleTextInput(view, _from, _to, text) {
          if (!hasBlocksSelected(view.state)) return false;
          if (resumeWriting(view)) view.dispatch(view.state.tr.insertText(text).scrollIntoView());
          return true;
        },
        handleDOMEvents: {
          compositionstart: (view) => void resumeWriting(view),
          beforeinput(view, { inputType }) {
            if (inputType === "insertText") resumeWriting(view);
          },
        },
      },
    }),
  ],
});
