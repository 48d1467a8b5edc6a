/**
 * Plain text is pasted as it is. If it is Markdown, or an address that can be more than a link, it is then
 * replaced by what it stands for, with a way back. Ctrl-Shift-V only pastes.
 */
import { type Editor, Extension, type JSONContent } from "@tiptap/core";
import { Slice } from "@tiptap/pm/model";
import { Plugin, TextSelection, type Transaction } from "@tiptap/pm/state";
import { api } from "../lib/api";
import { toast } from "../lib/toast";
import { videoPlayer } from "../lib/videos";
import { keptApart } from "./nodes/footnotes";
import { toEditor } from "./stored";
import type { Span } from "./structure";
import { dispatchAlone } from "./undoing";

/** What the pasted text stands for, and what to say of it. */
export interface Meaning {
  blocks: JSONContent[];
  message?: string;
  wayBack?: string;
}
export type Reader = (text: string, editor: Editor) => Promise<Meaning | undefined> | undefined;

/** Each is rare in text that is not Markdown. One numbered line, or a pair of stars, is not. */
const SIGNS_OF_MARKDOWN = [
  /^#{1,6} \S|^\s*(```|~~~|\$\$|%%)|^\s*[-*+] \[[ xX]\] |^> \S|^\|? *:?-+:? *\| *:?-+/m,
  /^\s*([-*+]|\d+[.)]) .*\n+\s*([-*+]|\d+[.)]) /m,
  /(?<!\w)(\*\*|~~|==|%%)\S(.*?\S)?\1(?!\w)|`[^`\n]+`|\[[^\]\n]*\]\(\S+.*\)|\[\[[^\]\n]+\]\]|\[\^\w+\]:/,
  /(?<![\w$])\$[^\s$]*[\\^_][^$\n]*\$(?!\w)/,
];

const readMarkdown =
  (url: () => Promise<string>): Reader =>
  (markdown) => {
    if (!SIGNS_OF_MARKDOWN.some((sign) => sign.test(markdown))) return undefined;
    const reading = url().then((address) => api("POST", address, { markdown }));
    return reading.then(({ content }) => ({
      blocks: content.content,
      message: "Pasted as Markdown",
      wayBack: "Keep as plain text",
    }));
  };

const readVideo: Reader = (text, { state }) => {
  const src = text.trim();
  if (state.selection.$from.parent.content.size || /\s/.test(src) || !videoPlayer(src)) return undefined;
  const blocks = [{ type: "videoEmbed", attrs: { src } }, { type: "paragraph" }];
  return Promise.resolve({ blocks, message: "Pasted as a video", wayBack: "Keep as a link" });
};

/** Follows what lies before the caret, from `from` on. Gives a function that tells where it is, if unchanged. */
function follow(editor: Editor, from: number): () => Span | undefined {
  let span = { from, to: editor.state.selection.to };
  const size = span.to - from;
  const textIn = (each: Span) => editor.state.doc.textBetween(each.from, each.to, "\n", "\ufffc");
  const text = textIn(span);
  function map({ transaction }: { transaction: Transaction }): void {
    const start = transaction.mapping.map(span.from, 1);
    span = { from: start, to: start + size };
  }
  editor.on("transaction", map);
  return () => {
    editor.off("transaction", map);
    const { selection, doc } = editor.state;
    // Someone else's change replaces the whole document, through which only the caret keeps its place.
    const places = [span, { from: selection.to - size, to: selection.to }];
    return places.find((each) => each.from >= 0 && each.to <= doc.content.size && textIn(each) === text);
  };
}

function replace(editor: Editor, span: Span, blocks: JSONContent[]): void {
  const { tr, schema } = editor.state;
  const { content } = toEditor(schema, { type: "doc", content: blocks });
  const [opensLine, endsInLine] = [content.firstChild, content.lastChild].map(
    (each) => each?.type.name === "paragraph",
  );
  const secret = schema.marks.privateNote.isInSet(tr.doc.nodeAt(span.from)?.marks ?? []);
  const hasCaret = tr.selection.empty && tr.selection.to === span.to;
  const after = tr.doc.content.size - span.to;
  const slice = keptApart(new Slice(content, Number(opensLine), Number(endsInLine)), tr.doc);
  if (hasCaret) tr.setSelection(TextSelection.create(tr.doc, span.from, span.to)).replaceSelection(slice);
  else tr.replaceRange(span.from, span.to, slice);
  if (secret) tr.addMark(span.from, tr.doc.content.size - after, secret);
  dispatchAlone(editor.view, tr);
}

async function convert(editor: Editor, from: number, reading: Promise<Meaning | undefined>): Promise<void> {
  const placeOfText = follow(editor, from);
  const meaning = await reading.catch(() => undefined); // Offline, the text stays as it was pasted.
  const span = !editor.isDestroyed && placeOfText();
  if (!meaning || !span) return;
  replace(editor, span, meaning.blocks);
  if (!meaning.message || !meaning.wayBack) return;
  const offer = toast(meaning.message, { [meaning.wayBack]: () => editor.chain().focus().undo().run() });
  // Once more has been written, the step to undo is another.
  function withdraw({ transaction }: { transaction: Transaction }): void {
    if (!transaction.docChanged || transaction.getMeta("y-sync$")) return;
    editor.off("transaction", withdraw);
    offer.remove();
  }
  editor.on("transaction", withdraw);
}

/** `url` gives where the server reads Markdown for this page. */
export const textPaste = (url: () => Promise<string>, ...more: Reader[]) =>
  Extension.create({
    name: "textPaste",
    priority: 1000,
    addProseMirrorPlugins() {
      const { editor } = this;
      const readers = [...more, readVideo, readMarkdown(url)];
      let isPlain = false;
      const handlePaste = (view: Editor["view"], { clipboardData: data }: ClipboardEvent, slice: Slice) => {
        const text = data?.getData("text/plain") ?? "";
        const fromCodeEditor = data?.getData("vscode-editor-data").includes('"markdown"');
        const isAddress = /^https?:\S+$/.test(text.trim());
        const isRich =
          data?.getData("text/html") && !fromCodeEditor && !(isAddress && slice.size <= text.length + 2);
        const { selection } = view.state;
        if (isPlain || isRich || !(selection instanceof TextSelection) || editor.isActive("code"))
          return false;
        if (selection.$from.parent.type.spec.code || (isAddress && !selection.empty)) return false;
        const reading = readers.reduce<ReturnType<Reader>>(
          (found, read) => found ?? read(text, editor),
          undefined,
        );
        if (!reading) return false;
        view.pasteText(text);
        void convert(editor, selection.from, reading);
        return true;
      };
      const handleKeyDown = (_: unknown, event: KeyboardEvent) => {
        isPlain = event.shiftKey && event.key !== "Insert";
      };
      return [new Plugin({ props: { handleKeyDown, handlePaste } })];
    },
  });
