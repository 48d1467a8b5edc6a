import { ask } from "../lib/dialog";
import { h } from "../lib/dom";
import type { Overlap, Piece } from "./merge";

const both = ({ mine, theirs }: Overlap) => (mine.endsWith("\n") || !mine || !theirs ? mine + theirs : `${mine}\n\n${theirs}`);

function passage(overlap: Overlap, index: number): HTMLElement {
  const option = (value: string, label: string, text?: string) =>
    h(
      "label",
      { class: "check" },
      h("input", { type: "radio", name: index, value, checked: value === "both" }),
      h("span", {}, label, text !== undefined && h("blockquote", {}, text.trimEnd() || "(deleted)")),
    );
  const options = [option("mine", "Yours", overlap.mine), option("theirs", "Theirs", overlap.theirs), option("both", "Both, yours first")];
  return h("fieldset", { class: "overlap", "aria-label": "A passage that you both changed" }, ...options);
}

/** The whole text as the writer chose it, or null if they put the choice off. */
export async function chooseBetween(pieces: Piece[]): Promise<string | null> {
  const form = await ask(
    { title: "Choose what to keep", verb: "Keep these", wide: true },
    h("p", { class: "muted" }, "Someone changed the same passages as you. All other changes are merged."),
    ...pieces.map((piece, index) => typeof piece !== "string" && passage(piece, index)),
  );
  const chosen = (piece: Overlap, choice: unknown) => (choice === "mine" || choice === "theirs" ? piece[choice] : both(piece));
  return form && pieces.map((piece, index) => (typeof piece === "string" ? piece : chosen(piece, form.get(String(index))))).join("");
}
