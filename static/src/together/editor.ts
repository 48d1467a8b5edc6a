/** An editor of a shared document. */
import type { AnyExtension, Editor } from "@tiptap/core";
import { Collaboration } from "@tiptap/extension-collaboration";
import { createEditor } from "../editor";
import { ApiError } from "../lib/api";
import type { Item } from "../lib/menu";
import { AtomMarks } from "./atom-marks";
import type { Link } from "./link";

const RETRY_MS = 1500;

/** Tries until the server answers. */
export async function started(
  link: Link,
  failed: (error: ApiError) => void,
  signal?: AbortSignal,
): Promise<void> {
  while (!signal?.aborted) {
    try {
      return await link.start();
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      failed(error);
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS * (error.worthRetrying ? 1 : 10)));
    }
  }
}

export function sharedEditor(
  link: Link,
  frame: HTMLElement,
  extensions: AnyExtension[],
  insertable: (editor: Editor) => Item[],
): Editor {
  const shared = [
    Collaboration.configure({ document: link.doc, field: "content" }),
    link.people.carets(),
    AtomMarks,
  ];
  return createEditor(frame, null, [...shared, ...extensions], insertable);
}
