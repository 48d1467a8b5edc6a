import { ApiError } from "./api";
import { h, icon, one } from "./dom";

type Choices = Record<string, () => unknown>;

/** A title in a message may be very long. */
const shortened = (message: string) => message.replace(/“([^”]{80})[^”]+”/gu, "“$1…”");

export function toast(message: string, choices: Choices = {}, { stays = false } = {}): HTMLElement {
  const element = h("div", { class: "toast" }, h("span", {}, shortened(message)));
  const choose = (run: () => unknown) => () => {
    element.remove();
    void attempt(run);
  };
  for (const [label, run] of Object.entries(choices)) element.append(h("button", { onclick: choose(run) }, label));
  if (stays) element.append(h("button", { "aria-label": "Dismiss", onclick: () => element.remove() }, icon("x")));
  else setTimeout(() => element.remove(), Object.keys(choices).length ? 10_000 : 4000);
  const tray = one("#toasts")!;
  // An open dialog makes everything outside it inert.
  const home = one("dialog[open]") ?? document.body;
  if (tray.parentElement !== home) {
    home.append(tray);
    home.addEventListener("close", () => document.body.append(tray), { once: true, capture: true });
  }
  tray.append(element);
  return element;
}

/** Runs something that the user asked for, and tells them if the server refuses it. */
export async function attempt(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    if (error.status === 401) toast("You are logged out", { "Log in": () => location.reload() }, { stays: true });
    else toast(error.message, error.worthRetrying ? { Retry: work } : {});
  }
}

export async function copy(text: string): Promise<void> {
  if (navigator.clipboard) await navigator.clipboard.writeText(text);
  else {
    // Plain-HTTP sites have only the old way.
    const area = h("textarea", { style: "position: fixed; opacity: 0" }, text);
    (one("dialog[open]") ?? document.body).append(area);
    area.select();
    document.execCommand("copy");
    area.remove();
  }
  toast("Copied");
}
