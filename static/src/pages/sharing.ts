import { api } from "../lib/api";
import { confirmLoss, field, openDialog } from "../lib/dialog";
import { type Child, h, iconButton } from "../lib/dom";
import { refresh, saved } from "../lib/screen";
import { attempt, copy } from "../lib/toast";

interface Share {
  id: string;
  allowEditing: boolean;
  expiresAt: string | null;
  hasPassword: boolean;
}

const HOUR = 3600;
const LIFETIMES = { Never: "", "In an hour": HOUR, "In a day": 24 * HOUR, "In a week": 168 * HOUR, "In 30 days": 720 * HOUR };

export async function openSharing(pageId: string): Promise<void> {
  const url = `/api/pages/${pageId}/share`;
  const body = h("div");
  let share: Share | null = (await api("GET", url)).share;

  const send = (method: string, options?: object) =>
    attempt(async () => {
      try {
        share = (await api(method, url, options)).share ?? null;
      } finally {
        const focused = document.activeElement?.id;
        draw();
        (body.querySelector<HTMLElement>(`#${focused || "none"}`) ?? body.querySelector("button"))?.focus();
      }
      await refresh();
    });
  const stop = async () => {
    if (await confirmLoss("Stop sharing?", "The link will never work again. Sharing anew makes another.", "Stop sharing")) await send("DELETE");
  };
  const buttons = (...more: Child[]) =>
    h("div", { class: "actions end" }, ...more, h("button", { class: "button", onclick: () => dialog.close() }, "Done"));

  function draw(): void {
    if (!share) {
      const create = h("button", { class: "button primary", onclick: () => saved().then(() => send("POST", {})) }, "Create a link");
      const words = "Anyone with the link will see this page and its attachments, but not its subpages, tags or properties.";
      return body.replaceChildren(h("p", { class: "muted" }, words), buttons(create));
    }
    const link = `${location.origin}/share/${share.id}`;
    body.replaceChildren(
      h("div", { class: "copyable" }, h("code", { id: "share-link" }, link), iconButton({ label: "Copy the link", icon: "copy", run: () => copy(link) })),
      ...optionFields(share, (options) => send("POST", options)),
      buttons(h("button", { class: "button danger", onclick: stop }, "Stop sharing")),
    );
  }

  draw();
  const dialog: HTMLDialogElement = openDialog("Share", "sharing", h("h2", {}, "Share on the web"), body);
}

function optionFields(share: Share, set: (options: object) => unknown): HTMLElement[] {
  const access = h("select", { name: "access" }, h("option", {}, "Read"), h("option", { selected: share.allowEditing }, "Read and edit"));
  access.onchange = () => set({ allowEditing: access.selectedIndex === 1 });

  const ends = share.expiresAt && new Date(share.expiresAt);
  const now = ends && `${ends < new Date() ? "Expired " : ""}${ends.toLocaleString([], { dateStyle: "medium", timeStyle: "short" })}`;
  const choices = Object.entries(LIFETIMES).map(([label, value]) => h("option", { value }, label));
  const expiry = h("select", { name: "expiry" }, now && h("option", {}, now), ...choices);
  expiry.onchange = () => set({ expiresIn: Number(expiry.value) || null });

  const password = h("input", { name: "password", type: "password", required: true, autocomplete: "new-password", placeholder: share.hasPassword ? "A password is set" : "None" });
  const onsubmit = (event: Event) => (event.preventDefault(), set({ password: password.value }));
  const remove = share.hasPassword && h("button", { type: "button", class: "button", onclick: () => set({ password: null }) }, "Remove");
  const lock = h("form", { class: "inline-form", onsubmit }, field("Password", password), h("button", { class: "button" }, "Set"), remove);
  lock.firstElementChild!.classList.add("grow");
  return [field("Anyone with the link can", access), field("Expires", expiry), lock];
}
