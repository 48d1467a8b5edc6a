/** A thing's public link, as a part of the Share dialog. */
import { api } from "../lib/api";
import { confirmLoss, field, selectOf } from "../lib/dialog";
import { type Child, h, icon, iconButton, one } from "../lib/dom";
import { refresh, saved } from "../lib/screen";
import { attempt, copy, toast } from "../lib/toast";

interface Link {
  id: string | null;
  allowEditing: boolean;
  includeSubpages: boolean;
  allowIndexing: boolean;
  expiresAt: string | null;
  hasPassword: boolean;
}

interface Offer {
  heading: string;
  summary: string;
  details: string[];
  isForm: boolean;
  hasCalendar: boolean;
  isBehindAnotherLink: boolean;
  canAllowEditing: boolean;
  canBeSite: boolean;
  mayPublish: boolean;
  mayStop: boolean;
  makerIsShutOut: boolean;
  hasLostItsPurpose: boolean;
}

type Change = (options: object, done?: string) => unknown;

const HOUR = 3600;
const LIFETIMES = {
  Never: "",
  "In an hour": HOUR,
  "In a day": 24 * HOUR,
  "In a week": 168 * HOUR,
  "In 30 days": 720 * HOUR,
};
const BEHIND_ANOTHER =
  "A folder or page that this is in has a public link, so it is open to whoever has that link.";
const SHUT_OUT = "This link has stopped working, because whoever made it no longer has access.";
const NOW_A_FORM =
  "Its link was made to show rows, and does not work while this is a form. A new link replaces it.";
const NO_LONGER_A_FORM =
  "Its link was made for a form, and does not work while this is not one. A new link replaces it.";

/** It loads and redraws itself, and stays hidden where there is no link and none can be made. */
export function linkSection(address: string): HTMLElement {
  const section = h("section", { class: "link-section", "aria-label": "Public link", hidden: true });
  const url = `/api/shares?thing=${encodeURIComponent(address)}`;

  async function load(): Promise<void> {
    const { share, offer } = await api("GET", url);
    const focused = section.contains(document.activeElement) ? document.activeElement : null;
    section.hidden = !(offer?.mayPublish || offer?.isBehindAnotherLink || share);
    section.replaceChildren(section.hidden ? "" : contents(share, offer, change, stop));
    if (focused) {
      const same = focused.id ? one(`#${focused.id}`, section) : null;
      (same ?? one("button", section))?.focus();
    }
  }

  async function send(request: () => Promise<unknown>): Promise<void> {
    await attempt(async () => {
      try {
        await request();
      } finally {
        await load();
      }
      await refresh();
    });
  }

  async function change(options: object, done?: string): Promise<void> {
    await saved();
    await send(async () => {
      await api("POST", "/api/shares", { thing: address, ...options });
      if (done) toast(done);
    });
  }

  async function stop(): Promise<void> {
    const loss = "The link will never work again. Sharing anew makes another.";
    if (await confirmLoss("Stop sharing?", loss, "Stop sharing")) await send(() => api("DELETE", url));
  }

  void attempt(load);
  return section;
}

function contents(link: Link | null, offer: Offer, change: Change, stop: () => unknown): HTMLElement {
  const working = offer.makerIsShutOut || offer.hasLostItsPurpose ? null : link;
  const buttons: Child[] = [];
  if (!working && offer.mayPublish) {
    buttons.push(h("button", { class: "button", onclick: () => change({}) }, "Create a link"));
  }
  if (link && offer.mayStop) {
    buttons.push(h("button", { class: "button danger", onclick: stop }, "Stop sharing"));
  }
  return h(
    "div",
    {},
    h("div", { class: "link-heading" }, h("h3", {}, icon("globe"), offer.heading), ...buttons),
    offer.isBehindAnotherLink && h("p", { class: "notice" }, BEHIND_ANOTHER),
    offer.hasLostItsPurpose && h("p", { class: "notice" }, offer.isForm ? NOW_A_FORM : NO_LONGER_A_FORM),
    (offer.mayPublish || link) && h("p", { class: "muted" }, offer.makerIsShutOut ? SHUT_OUT : offer.summary),
    (offer.mayPublish || link) && detailsOf(offer),
    working && addressOf(working),
    working && offer.hasCalendar && feedOf(working),
    working && (offer.mayPublish ? options(working, offer, change) : termsOf(working)),
  );
}

function detailsOf({ details }: Offer): Child {
  const items = details.map((sentence) => h("li", {}, sentence));
  return items.length > 0 && h("ul", { class: "link-details muted" }, ...items);
}

function feedOf(link: Link): Child {
  if (!link.id) return null;
  const address = `${location.origin}/share/${link.id}/calendar.ics`;
  const button = iconButton({ label: "Copy the feed’s address", icon: "copy", run: () => copy(address) });
  const locked = " It must send the password, with any name. Some programs cannot.";
  return h(
    "div",
    {},
    h(
      "p",
      { class: "muted" },
      "A calendar program can subscribe to this address.",
      link.hasPassword && locked,
    ),
    h("div", { class: "copyable" }, h("code", { id: "share-feed" }, address), button),
  );
}

function addressOf(link: Link): HTMLElement {
  if (!link.id) return h("p", { class: "muted" }, "There is a link. Ask an owner for it.");
  const address = `${location.origin}/share/${link.id}`;
  const button = iconButton({ label: "Copy the link", icon: "copy", run: () => copy(address) });
  return h("div", { class: "copyable" }, h("code", { id: "share-link" }, address), button);
}

function ending(link: Link): string {
  if (!link.expiresAt) return "";
  const end = new Date(link.expiresAt);
  const when = end.toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  return end < new Date() ? `Expired ${when}` : `Until ${when}`;
}

function termsOf(link: Link): Child {
  const terms = [
    link.allowEditing && "Allows editing",
    link.includeSubpages && "Includes subpages",
    link.allowIndexing && !link.hasPassword && "Open to search engines",
    link.hasPassword && "Has a password",
    ending(link),
  ];
  const words = terms.filter(Boolean).join(" · ");
  return words && h("p", { class: "muted" }, words);
}

function options(link: Link, offer: Offer, change: Change): HTMLElement {
  const editing = offer.canAllowEditing && editingField(link, change);
  const site = offer.canBeSite && siteSwitches(link, change);
  return h(
    "div",
    { class: "link-options" },
    site,
    editing,
    expiryField(link, change),
    passwordForm(link, change),
  );
}

function siteSwitches(link: Link, change: Change): HTMLElement {
  function option(name: "includeSubpages" | "allowIndexing", label: string, help: string): HTMLElement {
    const box = h("input", { type: "checkbox", id: `link-${name}`, checked: link[name] });
    box.onchange = () => change({ [name]: box.checked });
    return h("label", {}, box, h("span", {}, label, h("small", {}, help)));
  }
  const subpages =
    "As a site to read, with navigation and search. New subpages join it; private ones never do.";
  const indexing = link.hasPassword
    ? "They cannot while it has a password."
    : "Otherwise they are asked not to.";
  return h(
    "div",
    { class: "link-switches" },
    option("includeSubpages", "Include subpages", subpages),
    option("allowIndexing", "Let search engines list it", indexing),
  );
}

function editingField(link: Link, change: Change): HTMLElement {
  const choices = { read: "Read", edit: "Read and edit" };
  const select = selectOf("link-access", choices, link.allowEditing ? "edit" : "read");
  select.onchange = () => change({ allowEditing: select.value === "edit" });
  return field("Anyone with the link can", select);
}

function expiryField(link: Link, change: Change): HTMLElement {
  const present = link.expiresAt && h("option", {}, ending(link));
  const choices = Object.entries(LIFETIMES).map(([label, value]) => h("option", { value }, label));
  const select = h("select", { name: "link-expiry" }, present, ...choices);
  select.onchange = () => change({ expiresIn: Number(select.value) || null });
  return field("Expires", select);
}

function passwordForm(link: Link, change: Change): HTMLElement {
  const input = h("input", {
    name: "link-password",
    type: "password",
    autocomplete: "new-password",
    placeholder: link.hasPassword ? "A password is set" : "None",
  });
  function onsubmit(event: Event): void {
    event.preventDefault();
    const password = input.value;
    input.value = "";
    if (password) change({ password }, "The link has a password now");
  }
  input.onblur = (event) => {
    if (document.hasFocus()) onsubmit(event); // Else a link could stay open that its maker has just locked.
  };
  const remove = h(
    "button",
    { type: "button", class: "button", onclick: () => change({ password: null }) },
    "Remove",
  );
  const set = h("button", { class: "button" }, "Set");
  return h(
    "form",
    { class: "inline-form", onsubmit },
    field("Password", input),
    set,
    link.hasPassword && remove,
  );
}
