/** The menu of the selected blocks. */
import type { Command, Editor } from "@tiptap/core";
import { TextSelection } from "@tiptap/pm/state";
import { DIVIDER, type Entry } from "../lib/menu";
import { copyLinkToBlock } from "./anchors";
import { duplicate, move, remove } from "./arranging";
import { caretIn, hasBlocksSelected } from "./block-selection";
import { turnIntoItems } from "./blocks";
import { alignmentItems } from "./looks";
import { addColumn, columnsAround, stackColumns } from "./nodes/layout";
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
  const isAlignable = blocks.some(({ node }) => "textAlign" in node.attrs);
  const isNameable = blocks.length === 1 && (isItem(blocks[0].node) || "anchor" in blocks[0].node.attrs);
  const copyLink = () => copyLinkToBlock(editor, chosenBlocks(editor.state.selection)[0]);
  const columnsAt = () => columnsAround(editor.state.selection);
  const onColumns = (change: (at: number) => Command) => () => {
    const at = columnsAt();
    if (at !== undefined) run(change(at))();
  };
  return [
    hasText && { label: "Turn into…", icon: "repeat-2", run: () => show(turnIntoItems(editor, true)) },
    isOneTable && { label: "Table…", icon: "table", run: openTableMenu },
    isAlignable && { label: "Align…", icon: "text-align-center", run: () => show(alignmentItems(editor)) },
    columnsAt() !== undefined && { label: "Add a column", icon: "columns-3", run: onColumns(addColumn) },
    columnsAt() !== undefined && {
      label: "Remove the columns, keep the text",
      icon: "rows-3",
      run: onColumns(stackColumns),
    },
    isNameable && { label: "Copy link", icon: "link", run: copyLink },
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
