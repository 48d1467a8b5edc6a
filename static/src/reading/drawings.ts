/** Maths and diagrams. Their libraries are heavy, so each loads when a page first needs it. */
import { h, randomId } from "../lib/dom";

let mathStyles: Promise<unknown> | undefined;

async function math(source: string, displayMode = true): Promise<HTMLElement> {
  mathStyles ??= new Promise((done) => {
    document.head.append(h("link", { rel: "stylesheet", href: document.documentElement.dataset.mathStyles, onload: done, onerror: done }));
  });
  const [{ default: katex }] = await Promise.all([import("katex"), mathStyles]);
  const element = h(displayMode ? "div" : "span");
  katex.render(source, element, { displayMode, strict: "ignore", trust: false, maxSize: 40 });
  return element;
}

async function diagram(source: string): Promise<HTMLElement> {
  const { default: mermaid } = await import("mermaid");
  const secure = ["secure", "securityLevel", "htmlLabels", "themeCSS", "maxTextSize", "maxEdges", "suppressErrorRendering"];
  const options = { startOnLoad: false, htmlLabels: false, suppressErrorRendering: true, fontFamily: "sans-serif", secure };
  mermaid.initialize({ ...options, securityLevel: "strict", theme: "neutral" });
  // Mermaid parses a label's HTML in this document before it cleans it, so a tag with attributes must be text.
  const { svg } = await mermaid.render(`diagram-${randomId()}`, source.replace(/<(?=[a-z][^>]*=)/gi, "#lt;"));
  // Shown as an image, in which nothing can run, load or restyle the page.
  const root = new DOMParser().parseFromString(svg, "text/html").querySelector("svg")!;
  const src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(root))}`;
  return h("img", { src, alt: source, width: Math.round(root.viewBox.baseVal.width) || null });
}

export const DRAWERS = { mathBlock: math, mathInline: (source: string) => math(source, false), mermaidBlock: diagram };

/** Never fails: a source that cannot be drawn is shown with the reason. */
export async function draw(kind: keyof typeof DRAWERS, source: string): Promise<HTMLElement> {
  try {
    return await DRAWERS[kind](source);
  } catch (error) {
    if (kind === "mathInline") return h("code", { class: "problem", title: (error as Error).message }, source);
    return h("pre", {}, source, h("small", { class: "problem" }, (error as Error).message));
  }
}
