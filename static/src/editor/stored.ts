/**
 * Between the stored JSON and the editor's. ProseMirror drops whatever its schema lacks, so unknown
 * nodes and marks travel inside opaque ones, and unknown attributes and fields in `extra`. Both are JSON
 * text, which Yjs carries unchanged. The server's `richtext/shared/form.py` does the same for a shared document.
 */
import { Extension, type JSONContent, Mark, Node } from "@tiptap/core";
import { Fragment, type Mark as EditorMark, type MarkType, type Node as EditorNode, type NodeType, type Schema } from "@tiptap/pm/model";
import { parse } from "../lib/api";

const OPAQUE = ["unknownBlock", "unknownInline", "unknownMark", "inlineImage"];

function jsonAttribute(name: string) {
  return {
    default: null,
    keepOnSplit: false,
    parseHTML: (element: HTMLElement) => (parse(element.getAttribute(`data-${name}`) ?? "") ? element.getAttribute(`data-${name}`) : null),
    renderHTML: (attrs: Record<string, unknown>) => (attrs[name] ? { [`data-${name}`]: attrs[name] } : {}),
  };
}

const textOf = (node: JSONContent): string =>
  typeof node?.text === "string" ? node.text : (node?.content ?? []).map(textOf).filter(Boolean).join(" ");

const opaqueNode = (name: string, tag: string, inline: boolean) =>
  Node.create({
    name,
    inline,
    group: inline ? "inline" : "block",
    atom: true,
    addAttributes: () => ({ stored: jsonAttribute("stored") }),
    parseHTML: () => [{ tag: `${tag}.unknown[data-stored]`, priority: 100 }],
    renderText: ({ node }) => textOf(parse(node.attrs.stored)),
    renderHTML: ({ node: { attrs }, HTMLAttributes }) => [
      tag,
      { ...HTMLAttributes, class: "unknown", title: parse(attrs.stored)?.type === "withheld" ? "Not shown through this link" : `“${parse(attrs.stored)?.type}”: kept as it is` },
      textOf(parse(attrs.stored)) || (inline ? String(parse(attrs.stored)?.type) : ""),
    ],
  });

export const Preservation = Extension.create({
  name: "preservation",
  addExtensions: () => [
    opaqueNode("unknownBlock", "div", false),
    opaqueNode("unknownInline", "span", true),
    Mark.create({
      name: "unknownMark",
      excludes: "",
      inclusive: false,
      addAttributes: () => ({ stored: jsonAttribute("stored") }),
      parseHTML: () => [{ tag: "span[data-stored]:not(.unknown)" }],
      renderHTML: ({ HTMLAttributes }) => ["span", HTMLAttributes, 0],
    }),
  ],
  addGlobalAttributes() {
    const types = this.extensions.map(({ name }) => name).filter((name) => name !== "text");
    return [{ types, attributes: { extra: jsonAttribute("extra") } }];
  },
});

/** Whether the editor can hold this value in an attribute of its own. */
function fits(type: NodeType | MarkType, name: string, value: unknown): boolean {
  if (name === "extra" || !Object.hasOwn(type.spec.attrs ?? {}, name)) return false;
  const usual = type.spec.attrs![name].default;
  if (name === "colwidth") return value === null || (Array.isArray(value) && value.every(Number.isFinite));
  if (typeof usual === "number") return Number.isInteger(value) && (name === "start" || (Number(value) > 0 && Number(value) <= 1000));
  return usual == null ? value === null || typeof value !== "object" : typeof value === typeof usual;
}

function editorAttrs(type: NodeType | MarkType, attrs: JSONContent["attrs"], fields: JSONContent) {
  const entries = Object.entries(attrs ?? {});
  const foreign = entries.filter(([name, value]) => !fits(type, name, value));
  const extra = foreign.length ? { ...fields, attrs: Object.fromEntries(foreign) } : fields;
  return { ...Object.fromEntries(entries.filter((entry) => !foreign.includes(entry))), extra: Object.keys(extra).length ? JSON.stringify(extra) : null };
}

const known = <T>(types: { readonly [name: string]: T }, name = ""): T | undefined =>
  Object.hasOwn(types, name) && !OPAQUE.includes(name) ? types[name] : undefined;

export function editorMarks(schema: Schema, marks: JSONContent["marks"]): readonly EditorMark[] {
  return (marks ?? []).reduce((set: readonly EditorMark[], stored) => {
    const { type: name, attrs, ...fields } = stored;
    const type = known(schema.marks, name);
    const mark = type && !type.isInSet(set) ? type.create(editorAttrs(type, attrs, fields)) : schema.mark("unknownMark", { stored: JSON.stringify(stored) });
    return mark.addToSet(set);
  }, []);
}

function editorNode(schema: Schema, stored: JSONContent, inline: boolean): EditorNode | undefined {
  const { type: name, attrs, content, marks, ...fields } = stored;
  if (name === "text") return stored.text ? schema.text(stored.text, editorMarks(schema, marks)) : undefined;
  const opaque = () => schema.node(inline ? "unknownInline" : "unknownBlock", { stored: JSON.stringify(stored) });
  const type = name === "image" && inline ? schema.nodes.inlineImage : known(schema.nodes, name);
  if (!type || (inline && !type.isInline)) return opaque();
  const children = editorChildren(type, content ?? []);
  const ownMarks = type.isInline ? editorMarks(schema, marks) : [];
  const node = type.createAndFill(editorAttrs(type, attrs, marks?.length && !type.isInline ? { ...fields, marks } : fields), children, ownMarks);
  return node && type.validContent(node.content) ? node : opaque();
}

function editorChildren(parent: NodeType, content: JSONContent[]): Fragment {
  const { schema } = parent;
  const nodes: EditorNode[] = [];
  let strays: EditorNode[] = [];
  const wrapStrays = () => {
    if (strays.length) nodes.push(schema.node("paragraph", null, strays));
    strays = [];
  };
  for (const stored of content) {
    const node = editorNode(schema, stored, parent.inlineContent);
    if (!node) continue;
    if (node.isInline && !parent.inlineContent) strays.push(node);
    else {
      wrapStrays();
      const misplaced = parent === schema.topNodeType && !node.type.isInGroup("block");
      nodes.push(misplaced ? schema.node("unknownBlock", { stored: JSON.stringify(stored) }) : node);
    }
  }
  wrapStrays();
  return Fragment.fromArray(nodes);
}

export const toEditor = (schema: Schema, document: JSONContent): EditorNode => editorNode(schema, document, false)!;

function storedShell({ type, attrs: { extra: written, ...own } }: EditorNode | EditorMark): JSONContent & { type: string } {
  const extra = written && parse(written);
  const set = Object.entries(own).filter(([, value]) => value != null);
  const changed = set.filter(([name, value]) => value !== type.spec.attrs![name].default);
  const attrs = { ...Object.fromEntries(set), ...extra?.attrs, ...Object.fromEntries(changed) };
  return { type: type.name === "inlineImage" ? "image" : type.name, ...extra, ...(Object.keys(attrs).length && { attrs }) };
}

export const storedMarks = (node: EditorNode) => node.marks.map((mark) => (mark.attrs.stored ? parse(mark.attrs.stored) : storedShell(mark)));

// Nodes never change, so each save converts only those that an edit has replaced.
const converted = new WeakMap<EditorNode, JSONContent>();

export function toStored(node: EditorNode): JSONContent {
  let stored = converted.get(node);
  if (stored) return stored;
  stored = node.isText ? { type: "text", text: node.text } : node.attrs.stored ? parse(node.attrs.stored) : storedShell(node);
  if (node.childCount) stored!.content = node.children.map(toStored);
  if (node.marks.length) stored!.marks = [...((node.attrs.stored && stored!.marks) || []), ...storedMarks(node)];
  converted.set(node, stored!);
  return stored!;
}
