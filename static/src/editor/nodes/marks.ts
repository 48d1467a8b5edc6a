/** The marks that TipTap's starter kit lacks, and what every block can have. */
import { Extension, Mark, mergeAttributes } from "@tiptap/core";
import { Highlight } from "@tiptap/extension-highlight";
import { dataAttributes } from "./attributes";

/** As in `richtext/appearance.py`. */
export const COLORS = ["gray", "brown", "orange", "yellow", "green", "blue", "purple", "pink", "red"];
export const ALIGNMENTS = ["center", "right", "justify"];

const color = {
  default: null,
  parseHTML: ({ dataset }: HTMLElement) => COLORS.find((each) => each === dataset.color) ?? null,
  renderHTML: (attrs: Record<string, unknown>) =>
    COLORS.includes(String(attrs.color)) ? { "data-color": attrs.color } : {},
};

export const ColoredHighlight = Highlight.extend({ addAttributes: () => ({ color }) });

export const TextColor = Mark.create({
  name: "textColor",
  addAttributes: () => ({ color }),
  parseHTML: () => [{ tag: "span[data-color]" }],
  renderHTML: ({ HTMLAttributes }) => ["span", HTMLAttributes, 0],
});

/** Google Docs raises and lowers text by its style. */
function raised(name: string, tag: string, position: string, key: string) {
  return Mark.create({
    name,
    parseHTML: () => [{ tag }, { style: `vertical-align=${position}` }],
    renderHTML: ({ HTMLAttributes }) => [tag, HTMLAttributes, 0],
    addKeyboardShortcuts: () => ({ [key]: ({ editor }) => editor.commands.toggleMark(name) }),
  });
}

export const Subscript = raised("subscript", "sub", "sub", "Mod-,");
export const Superscript = raised("superscript", "sup", "super", "Mod-.");

export const PrivateNote = Mark.create({
  name: "privateNote",
  parseHTML: () => [{ tag: 'span[data-type="privateNote"]' }],
  renderHTML: ({ HTMLAttributes }) => [
    "span",
    mergeAttributes(HTMLAttributes, { "data-type": "privateNote", title: "Private note" }),
    0,
  ],
});

const NAMEABLE = [
  ...["paragraph", "heading", "codeBlock", "blockquote", "callout", "toggle", "privateBlock", "footnote"],
  ...["columnList", "bulletList", "orderedList", "taskList", "table", "horizontalRule", "divider", "image"],
  ...["imageBlock", "fileBlock", "mathBlock", "mermaidBlock", "videoEmbed", "pageEmbed", "tableOfContents"],
  "listView",
];

const textAlign = {
  default: null,
  parseHTML: ({ style }: HTMLElement) => ALIGNMENTS.find((each) => each === style.textAlign) ?? null,
  renderHTML: ({ textAlign: given }: Record<string, unknown>) =>
    ALIGNMENTS.includes(String(given)) ? { style: `text-align: ${given}` } : {},
};

export const BlockAttributes = Extension.create({
  name: "blockAttributes",
  addGlobalAttributes: () => [
    { types: ["paragraph", "heading"], attributes: { textAlign } },
    { types: NAMEABLE, attributes: { anchor: { ...dataAttributes("anchor").anchor, keepOnSplit: false } } },
  ],
});
