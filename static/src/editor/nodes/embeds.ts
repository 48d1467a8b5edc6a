/** Blocks that show what is kept elsewhere: a video, another page, and this page's headings. */
import { Node } from "@tiptap/core";
import { h } from "../../lib/dom";
import { videoPlayer } from "../../lib/videos";
import { enliven } from "../../reading/enlivening";
import { headingsIn } from "../anchors";
import { safeUrl } from "../links";
import { asText, dataAttributes, typed } from "./attributes";

/** As in `richtext/to_html.py`. */
const DEEPEST_LISTED = 3;
const RELIST_AFTER_MS = 400;

export const blockAtom = (
  name: string,
  attributes: string[],
  text: (attrs: Record<string, unknown>) => string,
) =>
  Node.create({
    name,
    group: "block",
    atom: true,
    draggable: true,
    addAttributes: () => dataAttributes(...attributes),
    parseHTML: () => [{ tag: `div[data-type="${name}"]:not([data-page])` }],
    renderText: ({ node }) => text(node.attrs),
    renderHTML: ({ node, HTMLAttributes }) => ["div", typed(name, HTMLAttributes), text(node.attrs)],
  });

/** What it shows is not the editor's to read or change, and its links and controls are the browser's. */
const apart = {
  ignoreMutation: () => true,
  stopEvent: ({ target }: Event) => Boolean((target as Element).closest?.("a, summary, audio, video")),
};

export const VideoEmbed = blockAtom("videoEmbed", ["src", "caption"], ({ src }) => asText(src)).extend({
  addNodeView:
    () =>
    ({ node: { attrs } }) => {
      const href = safeUrl(attrs.src);
      const player = videoPlayer(href);
      const label = player ? `Play on ${player.includes("vimeo.com/video") ? "Vimeo" : "YouTube"}` : href;
      const link = h("a", { href, "data-player": player || null, rel: "noopener noreferrer" }, label);
      const caption = asText(attrs.caption) && h("figcaption", {}, asText(attrs.caption));
      return { dom: h("figure", { "data-type": "videoEmbed" }, link, caption), ...apart };
    },
});

/** A link's visitor has no way to ask for an embed, but the server's HTML came with those that they may see. */
const drawnByServer = [...document.querySelectorAll<HTMLElement>('#editor [data-type="pageEmbed"]')];

async function embedded(page: string, section: string): Promise<ChildNode[] | undefined> {
  if (!document.body.dataset.user) return undefined;
  const reply = await fetch(`/parts/page-embed?${new URLSearchParams({ page, section })}`).catch(() => null);
  if (reply?.status === 404)
    return [h("p", { class: "muted" }, "This page was deleted, or you cannot open it.")];
  if (!reply?.ok || reply.redirected) return undefined;
  const { body } = new DOMParser().parseFromString(await reply.text(), "text/html");
  return [...(body.firstElementChild?.childNodes ?? [])];
}

export const PageEmbed = blockAtom("pageEmbed", ["pageId", "pageTitle", "section"], ({ pageTitle }) =>
  asText(pageTitle),
).extend({
  addNodeView:
    () =>
    ({ node: { attrs } }) => {
      const [page, section] = [asText(attrs.pageId), asText(attrs.section)];
      const known = drawnByServer.find(
        ({ dataset }) => dataset.page === page && (dataset.section ?? "") === section,
      );
      const title = h("span", { class: "embed-source" }, asText(attrs.pageTitle) || "Untitled");
      const dom = h("div", { "data-type": "pageEmbed", "data-page": page });
      dom.append(...(known ? known.cloneNode(true).childNodes : [title]));
      let latest = 0;
      async function load(): Promise<void> {
        const turn = ++latest;
        const shown = await embedded(page, section);
        if (shown && turn === latest) dom.replaceChildren(...shown);
        await enliven(dom);
      }
      function reload({ detail }: CustomEventInit): void {
        if (detail.type === "connected" || detail.pageId === page) void load();
      }
      document.addEventListener("live", reload);
      document.dispatchEvent(new CustomEvent("embedded", { detail: page }));
      void load();
      return { dom, destroy: () => document.removeEventListener("live", reload), ...apart };
    },
});

export const TableOfContents = blockAtom("tableOfContents", [], () => "").extend({
  addNodeView:
    () =>
    ({ editor, view }) => {
      const dom = h("nav", { "data-type": "tableOfContents", "aria-label": "Contents" });
      let timer = 0;
      function list(): void {
        const headings = headingsIn(view.state.doc).filter(({ node }) => node.attrs.level <= DEEPEST_LISTED);
        const links = headings.map(({ node, names, text }) =>
          h("a", { href: `#${names[0]}`, "data-level": node.attrs.level }, text),
        );
        const hint = h("small", {}, "Contents: the page’s headings will be listed here");
        const fresh = h("nav", {}, ...(links.length ? links : [hint]));
        if (fresh.innerHTML !== dom.innerHTML) dom.replaceChildren(...fresh.children);
      }
      function listSoon(): void {
        clearTimeout(timer);
        timer = setTimeout(list, RELIST_AFTER_MS);
      }
      editor.on("update", listSoon);
      queueMicrotask(list);
      return { dom, destroy: () => editor.off("update", listSoon), ...apart };
    },
});
