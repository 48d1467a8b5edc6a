/** The field at the top of the Share dialog: it completes people and groups, and takes addresses. */
import { ApiError, api } from "../lib/api";
import { h, icon } from "../lib/dom";
import { float } from "../lib/floating";
import { type Item, openMenu } from "../lib/menu";
import { Options } from "../lib/options";
import { attempt } from "../lib/toast";
import { keepUnsent, unsent } from "../lib/unsent";
import { addressesIn, isAddress } from "./addresses";
import {
  type Access,
  type Change,
  GLYPHS,
  type Grantee,
  granteeName,
  menuButton,
  ROLES,
  type Role,
  roleChoices,
} from "./model";

interface Draft {
  chosen: Grantee[];
  text: string;
  role: Role;
}

const byAddress = (email: string): Grantee => ({ id: email, type: "user", name: email, detail: email });
const keyOf = (grantee: Grantee) => (grantee.type === "user" ? grantee.detail.toLowerCase() : grantee.id);

export class AddingForm {
  private readonly input = h("input", {
    id: "share-with",
    role: "combobox",
    "aria-label": "People, groups or email addresses",
    "aria-expanded": "false",
    autocomplete: "off",
    autocapitalize: "none",
    spellcheck: "false",
  });
  private readonly chips = h("span", { class: "share-chips" });
  private readonly box = h("div", { class: "input share-box" }, this.chips, this.input);
  private readonly roleSlot = h("span");
  private readonly outcome = h("p", { class: "notice", role: "status", hidden: true });
  private readonly options = new Options(this.input, (item) => item.run());
  private readonly key: string;
  private chosen: Grantee[];
  private role: Role;
  private searching: Promise<void> = Promise.resolve();
  private stopFloating?: () => void;
  readonly element = h(
    "form",
    { class: "share-adding" },
    this.box,
    this.roleSlot,
    h("button", { class: "button primary" }, "Add"),
    this.options.element,
    this.outcome,
  );

  constructor(
    private readonly access: Access,
    private readonly change: Change,
  ) {
    this.key = `share:${access.thing}`;
    const draft = unsent<Draft>(this.key) ?? { chosen: [], text: "", role: "editor" };
    this.chosen = draft.chosen;
    this.role = draft.role;
    this.input.value = draft.text;
    this.options.element.classList.add("floating");
    this.input.setAttribute("aria-controls", this.options.element.id);
    this.listen();
    this.suggest([]);
    this.draw();
  }

  private listen(): void {
    const { input } = this;
    this.box.addEventListener("click", (event) => {
      if (event.target === this.box || event.target === input) this.search();
      input.focus();
    });
    input.addEventListener("input", () => this.typed());
    input.addEventListener("keydown", (event) => this.pressed(event));
    input.addEventListener("blur", () => this.suggest([]));
    input.addEventListener("paste", (event) => {
      const text = event.clipboardData?.getData("text") ?? "";
      if (input.value || !text.includes("@")) return;
      event.preventDefault();
      this.takeAddresses(text);
    });
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      void this.change(() => this.send());
    });
  }

  private typed(): void {
    const text = this.input.value;
    if (text.includes("@") && /[,;>\s]$/.test(text)) {
      this.takeAddresses(text);
      return;
    }
    this.keep();
    this.search();
  }

  private async pressed(event: KeyboardEvent): Promise<void> {
    if (event.isComposing) return;
    const isOpen = !this.options.element.hidden;
    if (event.key === "Escape" && isOpen) {
      event.preventDefault(); // Or the dialog would close too.
      this.suggest([]);
    } else if (event.key === "Backspace" && !this.input.value) {
      this.chosen.pop();
      this.draw();
    } else if (event.key === "Enter") {
      event.preventDefault();
      await this.searching; // A quick typist means the results of what they typed.
      if (!this.options.key(event)) this.element.requestSubmit();
    } else if (event.key === "ArrowDown" && !isOpen) {
      this.search();
    } else {
      this.options.key(event);
    }
  }

  private search(): void {
    this.searching = attempt(async () => {
      const text = this.input.value;
      // A whole address means itself, even where it is the start of a colleague's.
      const query = isAddress(text) ? null : new URLSearchParams({ q: text });
      const found: Grantee[] = query ? (await api("GET", `/api/access/grantees?${query}`)).grantees : [];
      if (text !== this.input.value || document.activeElement !== this.input) return;
      const taken = this.chosen.map(keyOf);
      this.suggest(found.filter((each) => !taken.includes(keyOf(each))).map((each) => this.itemFor(each)));
    });
  }

  private itemFor(grantee: Grantee): Item {
    const run = () => {
      this.input.value = "";
      this.choose([grantee]);
    };
    return {
      label: granteeName(grantee.type, grantee.name),
      hint: grantee.detail,
      ...GLYPHS[grantee.type],
      run,
    };
  }

  private suggest(items: Item[]): void {
    this.stopFloating?.();
    this.options.show(items);
    this.options.element.hidden = !items.length;
    this.input.setAttribute("aria-expanded", String(items.length > 0));
    this.options.element.style.width = `${this.element.offsetWidth}px`;
    this.stopFloating = items.length ? float(this.options.element, this.box) : undefined;
  }

  private takeAddresses(text: string): void {
    this.input.value = "";
    this.choose(addressesIn(text).map((email) => byAddress(email)));
  }

  private choose(more: Grantee[]): void {
    this.chosen = [...new Map([...this.chosen, ...more].map((each) => [keyOf(each), each])).values()];
    this.suggest([]);
    this.draw();
  }

  private chip(grantee: Grantee): HTMLElement {
    const name = granteeName(grantee.type, grantee.name);
    const isMalformed = grantee.type === "user" && !isAddress(grantee.detail);
    const onclick = () => {
      this.chosen = this.chosen.filter((each) => each !== grantee);
      this.draw();
    };
    const remove = h("button", { type: "button", "aria-label": `Take out ${name}`, onclick }, icon("x"));
    const attributes = { class: isMalformed ? "share-chip malformed" : "share-chip", title: grantee.detail };
    return h("span", attributes, h("span", { class: "label" }, name), remove);
  }

  private draw(): void {
    const setRole = (role: Role) => {
      this.role = role;
      this.draw();
      this.input.focus();
    };
    const open = (button: HTMLElement) => openMenu(button, roleChoices(this.role, setRole));
    this.roleSlot.replaceChildren(menuButton("share-role", ROLES[this.role].label, "Role to give", open));
    this.chips.replaceChildren(...this.chosen.map((each) => this.chip(each)));
    this.input.placeholder = this.chosen.length ? "" : "Add people, groups or emails";
    this.keep();
  }

  private keep(): void {
    const draft: Draft = { chosen: this.chosen, text: this.input.value, role: this.role };
    keepUnsent(this.key, draft.chosen.length || draft.text ? draft : undefined);
  }

  private say(words: string, isRefusal = false): void {
    this.outcome.textContent = words;
    this.outcome.hidden = !words;
    this.outcome.classList.toggle("error", isRefusal);
  }

  private async send(): Promise<void> {
    if (this.element.ariaBusy) return;
    this.takeAddresses(this.input.value);
    this.input.focus();
    this.say("");
    this.element.ariaBusy = "true";
    try {
      await this.sendPeople();
      await this.sendTeams();
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.say(error.message.replace(/^Emails: /, ""), true);
    } finally {
      this.element.ariaBusy = null;
      this.draw();
    }
  }

  private grant(grantee: object) {
    return api("POST", "/api/access", { thing: this.access.thing, role: this.role, ...grantee });
  }

  private async sendPeople(): Promise<void> {
    const people = this.chosen.filter(({ type }) => type === "user");
    if (!people.length) return;
    const { invitations } = await this.grant({ emails: people.map(({ detail }) => detail) });
    this.chosen = this.chosen.filter((each) => !people.includes(each));
    if (!invitations.length) return;
    const whom = invitations.length === 1 ? invitations[0].email : "each address under Invited";
    if (this.access.sendsMail) this.say(`An invitation is on its way to ${whom}.`);
    else this.say(`This server sends no mail, so copy the link for ${whom} and pass it on.`);
  }

  private async sendTeams(): Promise<void> {
    for (const team of this.chosen.filter(({ type }) => type !== "user")) {
      await this.grant({ [`${team.type}Id`]: team.id });
      this.chosen = this.chosen.filter((each) => each !== team);
    }
  }
}
