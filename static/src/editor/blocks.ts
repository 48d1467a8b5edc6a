/** The kinds of block that can be inserted, or that text can be turned into. */
import type { ChainedCommands, Editor } from "@tiptap/core";
import type { Item } from "../lib/menu";

interface Block extends Omit<Item, "run"> {
  apply(chain: ChainedCommands): ChainedCommands;
}

const TEXT_BLOCKS: Block[] = [
  { label: "Text", icon: "type", keywords: "paragraph plain", apply: (chain) => chain.setParagraph() },
  { label: "Heading 1", icon: "heading-1", hint: "#", keywords: "h1 title", apply: (chain) => chain.setHeading({ level: 1 }) },
  { label: "Heading 2", icon: "heading-2", hint: "##", keywords: "h2", apply: (chain) => chain.setHeading({ level: 2 }) },
  { label: "Heading 3", icon: "heading-3", hint: "###", keywords: "h3", apply: (chain) => chain.setHeading({ level: 3 }) },
  { label: "Bulleted list", icon: "list", hint: "-", keywords: "ul unordered", apply: (chain) => chain.toggleBulletList() },
  { label: "Numbered list", icon: "list-ordered", hint: "1.", keywords: "ol ordered", apply: (chain) => chain.toggleOrderedList() },
  { label: "Task list", icon: "list-todo", hint: "[]", keywords: "todo to-do checkbox", apply: (chain) => chain.toggleTaskList() },
  { label: "Quote", icon: "text-quote", hint: ">", keywords: "blockquote", apply: (chain) => chain.setBlockquote() },
  { label: "Code", icon: "square-code", hint: "```", keywords: "block snippet", apply: (chain) => chain.setCodeBlock() },
  { label: "Callout", icon: "megaphone", keywords: "note tip warning", apply: (chain) => chain.wrapIn("callout", { emoji: "💡", type: "tip" }) },
  { label: "Toggle", icon: "list-collapse", keywords: "details fold collapse", apply: (chain) => chain.wrapIn("toggle") },
];

const OTHER_BLOCKS: Block[] = [
  { label: "Table", icon: "table", keywords: "grid", apply: (chain) => chain.insertTable({ rows: 3, cols: 3, withHeaderRow: true }) },
  { label: "Divider", icon: "minus", hint: "---", keywords: "rule line hr", apply: (chain) => chain.setHorizontalRule() },
  { label: "Maths", icon: "sigma", hint: "$$", keywords: "math formula equation latex", apply: (chain) => chain.insertContent({ type: "mathBlock" }) },
  { label: "Diagram", icon: "workflow", keywords: "mermaid flowchart", apply: (chain) => chain.insertContent({ type: "mermaidBlock" }) },
];

export const insertItems = (editor: Editor): Item[] =>
  [...TEXT_BLOCKS, ...OTHER_BLOCKS].map((block) => ({ ...block, run: () => block.apply(editor.chain().focus()).run() }));

export const turnIntoItems = (editor: Editor): Item[] =>
  TEXT_BLOCKS.map((block) => ({
    ...block,
    run() {
      editor.chain().focus().clearNodes().run();
      block.apply(editor.chain()).run();
    },
  }));

export function tableItems(editor: Editor): Item[] {
  const item = ({ apply, ...rest }: Block): Item => ({ ...rest, run: () => apply(editor.chain().focus()).run() });
  return [
    item({ label: "Add a row above", icon: "arrow-up-to-line", apply: (chain) => chain.addRowBefore() }),
    item({ label: "Add a row below", icon: "arrow-down-to-line", apply: (chain) => chain.addRowAfter() }),
    item({ label: "Add a column to the left", icon: "arrow-left-to-line", apply: (chain) => chain.addColumnBefore() }),
    item({ label: "Add a column to the right", icon: "arrow-right-to-line", apply: (chain) => chain.addColumnAfter() }),
    item({ label: "Header row on or off", icon: "panel-top", apply: (chain) => chain.toggleHeaderRow() }),
    item({ label: "Merge or split cells", icon: "table-cells-merge", apply: (chain) => chain.mergeOrSplit() }),
    item({ label: "Delete the row", icon: "rows-3", danger: true, apply: (chain) => chain.deleteRow() }),
    item({ label: "Delete the column", icon: "columns-3", danger: true, apply: (chain) => chain.deleteColumn() }),
    item({ label: "Delete the table", icon: "trash-2", danger: true, apply: (chain) => chain.deleteTable() }),
  ];
}
