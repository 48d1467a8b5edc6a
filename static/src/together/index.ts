/** An editor of the page's shared document. */
import { type AnyExtension, type Editor, getSchema } from "@tiptap/core";
import { DOMSerializer } from "@tiptap/pm/model";
import { simpleDiffString } from "lib0/diff";
import { schemaExtensions } from "../editor/schema";
import { toEditor, toStored } from "../editor/stored";
import { makeTitleEditable, showTitle, titleElement, typedTitle } from "../editor/title";
import type { ApiError } from "../lib/api";
import { showStatus } from "../lib/autosave";
import { one } from "../lib/dom";
import type { Item } from "../lib/menu";
import { allDrafts } from "../pages/drafts";
import { sharedEditor, started } from "./editor";
import { type Host, Link } from "./link";

interface Setup extends Pick<Host, "refused"> {
  url: string;
  /** Names the nodes that this editor knows, as the server that sent it does. */
  schema: string;
  extensions: AnyExtension[];
  /** More entries for the slash menu. */
  insertable(editor: Editor): Item[];
  retitled(title: string): void;
}

/** Until the server answers, the screen shows this device's unsent text, if there is any. */
function showDraft(url: string, error: ApiError): void {
  const draft = allDrafts().find((each) => each.url === url);
  showStatus("kept", !error.worthRetrying ? error.message : draft ? "Offline, kept on this device" : "Offline");
  const schema = getSchema(schemaExtensions);
  if (draft) one("#editor .prose")!.replaceChildren(DOMSerializer.fromSchema(schema).serializeFragment(toEditor(schema, draft.content).content));
}

export async function editTogether({ url, schema, extensions, insertable, refused, retitled }: Setup): Promise<{ editor: Editor; link: Link }> {
  const link = new Link(url, schema, one("#people")!);
  await started(link, (error) => showDraft(url, error));
  const title = link.doc.getText("title");
  const editor = sharedEditor(link, one("#editor")!, extensions, insertable);
  link.host = { read: () => ({ title: typedTitle(), content: toStored(editor.state.doc) }), refused };

  const announce = () => ((document.title = `${typedTitle()} · Scrivenry`), retitled(typedTitle()));
  showTitle(title.toString());
  title.observe(() => (showTitle(title.toString()), announce()));
  document.addEventListener("refreshed", () => (announce(), link.pull()));
  makeTitleEditable(editor, () => {
    const { index, remove, insert } = simpleDiffString(title.toString(), titleElement.textContent!);
    link.doc.transact(() => (title.delete(index, remove), title.insert(index, insert)));
  });
  return { editor, link };
}
