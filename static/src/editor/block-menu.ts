/** The menu of the selected blocks. */
import type { Command, Editor } from "@tiptap/core";
import { TextSelection } from "@tiptap/pm/state";
import { DIVIDER, type Entry } from "../lib/menu";
import { duplicate, move, remove } from "./arranging";
import { caretIn, hasBlocksSelected } from "./block-selection";
import { turnIntoItems } from "./blocks";
import { type Block, chosenBlocks, isItem, isTable } from "./structure";
import { tableItems } from "./tables";

/** Opens a further menu in the place of the first. */
export type ShowMenu = (entries: Entry[]) => void;

/** Someone else's change may shift the blocks while the menu is open, so an entry finds them again as it runs. */
export function blockMenu(editor: Editor, show: ShowMenu): Entry[] {
  const blocks = chosenBlocks(editor.state.selection);
  if (!blocks.length) return [];
  const run = (command: Command) => () => editor.chain().focus().command(command).run();
  const isOneTable = blocks.length === 1 && isTable(blocks[0].node);
  const hasText = isOneTable ? !hasBlocksSelected(editor.state) : blocks.some(({ node }) => !node.isAtom);
  const openTableMenu = () => {
    const [table] = hasBlocksSelected(editor.state) ? chosenBlocks(editor.state.selection) : [];
    const caret = table && caretIn(editor.state.doc, table);
    if (caret) editor.view.dispatch(editor.state.tr.setSelection(caret));
    show(tableItems(editor));
  };
  return [
    hasText && { label: "Turn into…", icon: "repeat-2", run: () => show(turnIntoItems(editor, true)) },
    isOneTable && { label: "Table…", icon: "table", run: openTableMenu },
    { label: "Duplicate", icon: "copy", run: run(duplicate) },
    { label: "Move up", icon: "arrow-up", run: run(move(-1)) },
    { label: "Move down", icon: "arrow-down", run: run(move(1)) },
    DIVIDER,
    { label: "Delete", icon: "trash-2", danger: true, run: run(remove) },
  ];
}

/** Opens the slash menu on a new line after a block, or in the block if it is an empty line. */
export function addBelow({ view, schema }: Editor, { node, from, to }: Block): void {
  const { tr } = view.state;
  const line = isItem(node) && node.childCount === 1 ? node.child(0) : node;
  const isBlank = line.type === schema.nodes.paragraph && !line.childCount;
  const blank = schema.nodes.paragraph.create();
  if (!isBlank) tr.insert(to, isItem(node) ? node.type.create(null, blank) : blank);
  view.focus();
  tr.setSelection(TextSelection.near(tr.doc.resolve(isBlank ? from : to)));
  view.dispatch(tr.insertText("/").scrollIntoView());
}
