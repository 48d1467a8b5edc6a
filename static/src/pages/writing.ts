/** What a signed-in writer's editor has, in a page and in a row. */
import type { AnyExtension, Editor } from "@tiptap/core";
import { textPaste } from "../editor/paste";
import { suggest } from "../editor/suggest";
import { addFiles, uploads } from "../editor/uploads";
import { type ApiError, embedded } from "../lib/api";
import type { Item } from "../lib/menu";
import { pickFiles } from "../lib/upload";
import type { Draft } from "./drafts";
import { afterAt, afterBrackets, pageItems, readOwnAddress } from "./mentioning";
import { offerRescue } from "./recovery";

export const editorSettings = embedded<{ largestFile: number; schema: string }>("editor-settings");

/** `pageUrl` gives the page's address in the API. */
export function writingAids(pageUrl: () => Promise<string>): {
  extensions: AnyExtension[];
  insertable(editor: Editor): Item[];
} {
  const target = {
    url: async () => `${await pageUrl()}/attachments`,
    largestFile: editorSettings.largestFile,
  };
  const pick = (editor: Editor, accept: string) => async () =>
    addFiles(editor.view, target, await pickFiles(accept));
  return {
    extensions: [
      uploads(target),
      textPaste(async () => `${await pageUrl()}/paste`, readOwnAddress),
      suggest("atMention", "@", afterAt, { allowSpaces: true }),
      suggest("bracketMention", "[[", afterBrackets, {
        allowSpaces: true,
        allowedPrefixes: null,
        closedBy: "]]",
      }),
    ],
    insertable: (editor) => [
      { label: "Image", icon: "image", keywords: "picture photo upload", run: pick(editor, "image/*") },
      { label: "File", icon: "paperclip", keywords: "attachment upload", run: pick(editor, "") },
      {
        label: "Audio or video file",
        icon: "file-play",
        keywords: "recording upload",
        run: pick(editor, "audio/*,video/*"),
      },
      ...pageItems(editor),
    ],
  };
}

export function offerRescueOnRefusal(error: ApiError, draft: () => Draft): void {
  if (error.status !== 401)
    offerRescue(
      draft(),
      error.status === 404 ? "It was deleted, or you no longer have access" : error.message,
      draft,
    );
}
