/** The kinds of block that can be inserted, or that text can be turned into. */
import type { ChainedCommands, Editor } from "@tiptap/core";
import type { Attrs } from "@tiptap/pm/model";
import { askText } from "../lib/dialog";
import type { Item } from "../lib/menu";
import { toast } from "../lib/toast";
import { videoPlayer } from "../lib/videos";
import { inlineItems } from "./looks";
import { insertColumns } from "./nodes/layout";
import { turnInto } from "./turning";

interface Block extends Omit<Item, "run"> {
  apply(chain: ChainedCommands): ChainedCommands;
}

interface TextBlock extends Omit<Item, "run"> {
  type: string;
  attrs?: Attrs;
}

const TEXT_BLOCKS: TextBlock[] = [
  { label: "Text", icon: "type", keywords: "paragraph plain", type: "paragraph" },
  { label: "Heading 1", icon: "heading-1", hint: "#", keywords: "h1 title", type: "heading", attrs: { level: 1 } },
  { label: "Heading 2", icon: "heading-2", hint: "##", keywords: "h2", type: "heading", attrs: { level: 2 } },
  { label: "Heading 3", icon: "heading-3", hint: "###", keywords: "h3", type: "heading", attrs: { level: 3 } },
  { label: "Bulleted list", icon: "list", hint: "-", keywords: "ul unordered", type: "bulletList" },
  { label: "Numbered list", icon: "list-ordered", hint: "1.", keywords: "ol ordered", type: "orderedList" },
  { label: "Task list", icon: "list-todo", hint: "[]", keywords: "todo to-do checkbox", type: "taskList" },
  { label: "Quote", icon: "text-quote", hint: ">", keywords: "blockquote", type: "blockquote" },
  { label: "Code", icon: "square-code", hint: "```", keywords: "block snippet", type: "codeBlock" },
  { label: "Callout", icon: "megaphone", keywords: "note tip warning", type: "callout", attrs: { emoji: "💡", type: "tip" } },
  { label: "Toggle", icon: "list-collapse", keywords: "details fold collapse", type: "toggle" },
  { label: "Private note", icon: "eye-off", keywords: "hidden unpublished", type: "privateBlock" },
];

const OTHER_BLOCKS: Block[] = [
  { label: "Table", icon: "table", keywords: "grid", apply: (chain) => chain.insertTable({ rows: 3, cols: 3, withHeaderRow: true }) },
  { label: "Divider", icon: "minus", hint: "---", keywords: "rule line hr", apply: (chain) => chain.setHorizontalRule() },
  { label: "Maths", icon: "sigma", hint: "$$", keywords: "math formula equation latex", apply: (chain) => chain.insertContent({ type: "mathBlock" }) },
  { label: "Diagram", icon: "workflow", keywords: "mermaid flowchart", apply: (chain) => chain.insertContent({ type: "mermaidBlock" }) },
  { label: "Table of contents", icon: "list-tree", keywords: "toc outline", apply: (chain) => chain.insertContent([{ type: "tableOfContents" }, { type: "paragraph" }]) },
  { label: "Two columns", icon: "columns-2", keywords: "2 side by side", apply: (chain) => chain.command(insertColumns(2)) },
  { label: "Three columns", icon: "columns-3", keywords: "3 side by side", apply: (chain) => chain.command(insertColumns(3)) },
];

async function insertVideo(editor: Editor): Promise<void> {
  const src = (await askText("Embed a video", "Its address on YouTube or Vimeo", "", "Embed"))?.trim();
  if (src && !videoPlayer(src)) toast("That is not the address of a video on YouTube or Vimeo");
  else if (src) editor.chain().focus().insertContent([{ type: "videoEmbed", attrs: { src } }, { type: "paragraph" }]).run();
}

/** With `whole`, a container's first line means the container. */
export const turnIntoItems = (editor: Editor, whole = false): Item[] =>
  TEXT_BLOCKS.map(({ type, attrs, ...look }) => ({
    ...look,
    run() {
      const { tr, schema } = editor.state;
      turnInto(tr, schema.nodes[type], attrs, whole);
      editor.view.focus();
      editor.view.dispatch(tr.scrollIntoView());
    },
  }));

export const insertItems = (editor: Editor): Item[] => [
  ...turnIntoItems(editor),
  ...OTHER_BLOCKS.map((block) => ({ ...block, run: () => block.apply(editor.chain().focus()).run() })),
  ...inlineItems(editor),
  { label: "Video from YouTube or Vimeo", icon: "circle-play", keywords: "film", run: () => insertVideo(editor) },
];
