/** What helps the writer without changing what a page can hold. */
import { type AnyExtension, Extension } from "@tiptap/core";
import { Plugin } from "@tiptap/pm/state";
import { safeUrl } from "./links";

const LinkClicks = Extension.create({
  name: "linkClicks",
  addProseMirrorPlugins: () => [
    new Plugin({
      props: {
        handleClick(_view, _position, { target, ctrlKey, metaKey }) {
          const href = safeUrl((target as Element).closest("a")?.getAttribute("href"));
          if (!href || !(ctrlKey || metaKey)) return false;
          open(href, "_blank", "noopener");
          return true;
        },
      },
    }),
  ],
});

export const aids: AnyExtension[] = [LinkClicks];
