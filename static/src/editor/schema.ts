import { type AnyExtension, Node } from "@tiptap/core";
import { Image } from "@tiptap/extension-image";
import { TaskItem, TaskList } from "@tiptap/extension-list";
import { TableKit } from "@tiptap/extension-table";
import { Focus, Placeholder } from "@tiptap/extensions";
import { StarterKit } from "@tiptap/starter-kit";
import { HighlightedCode } from "./code";
import { Callout, Toggle } from "./nodes/containers";
import { MathBlock, MermaidBlock } from "./nodes/drawn";
import { PageEmbed, TableOfContents, VideoEmbed } from "./nodes/embeds";
import { Footnote, FootnoteRef } from "./nodes/footnotes";
import { DateMention, MathInline, PersonMention } from "./nodes/inline";
import { ColumnItem, ColumnList, PrivateBlock } from "./nodes/layout";
import { ListView } from "./nodes/list-view";
import { BlockAttributes, ColoredHighlight, PrivateNote, Subscript, Superscript, TextColor } from "./nodes/marks";
import { FileBlock, ImageBlock } from "./nodes/media";
import { ItemMention, PageMention } from "./nodes/mention";
import { Preservation } from "./stored";

const Stock = StarterKit.extend({
  addExtensions() {
    return this.parent!().map((extension: any) => {
      // Markdown can make code bold, or a link.
      if (extension.name === "code") return extension.extend({ excludes: "code" });
      // Else every link would gain `target` and `rel`, which a merge would take for an edit.
      if (extension.name === "link") return extension.extend({ inclusive: false, addAttributes: () => ({ href: { default: null }, title: { default: null } }) });
      return extension;
    });
  },
}).configure({
  codeBlock: false,
  undoRedo: false, // A shared document has its own, which undoes only one's own changes.
  trailingNode: false, // It would change a page that was only opened.
  link: { openOnClick: false, defaultProtocol: "https", markdownLinks: true },
  dropcursor: { color: "var(--accent)", width: 2 },
});

const Divider = Node.create({ name: "divider", group: "block", renderHTML: ({ HTMLAttributes }) => ["hr", HTMLAttributes] });

/** Stored as `image`, which TipTap allows either among blocks or in a line, but not both. */
const InlineImage = Image.extend({
  name: "inlineImage",
  addInputRules: () => [],
  parseHTML: () => [{ tag: "img[src]", context: "paragraph/|heading/", priority: 60 }],
}).configure({ inline: true });

export const schemaExtensions: AnyExtension[] = [
  Stock,
  Divider,
  ColoredHighlight,
  Subscript,
  Superscript,
  PrivateNote,
  TextColor,
  HighlightedCode,
  Image.configure({ allowBase64: true }),
  InlineImage,
  TaskList,
  TaskItem.configure({ nested: true, a11y: { checkboxLabel: (node) => node.firstChild?.textContent || "Task" } }),
  TableKit.configure({ table: { resizable: true, cellMinWidth: 80 } }),
  Placeholder.configure({
    placeholder: ({ node }) => ({ heading: "Heading", paragraph: "Write, or type / for blocks" })[node.type.name] ?? "",
  }),
  Callout,
  Toggle,
  ImageBlock,
  FileBlock,
  PageMention,
  ItemMention,
  MathBlock,
  MermaidBlock,
  ...[PrivateBlock, ColumnList, ColumnItem, Footnote, FootnoteRef, MathInline, DateMention, PersonMention, VideoEmbed, PageEmbed, ListView, TableOfContents],
  BlockAttributes,
  Focus.configure({ mode: "shallowest" }),
  Preservation,
];
