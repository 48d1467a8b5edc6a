/** Offers the people who can be mentioned after an "@". */
import { api } from "../lib/api";
import { matching } from "../lib/menu";
import { Options } from "../lib/options";
import { shownThing } from "./panel";

interface Member {
  name: string;
  handle: string;
}

const TYPED = /(?<![a-z0-9_@/])@([^@\n]{0,40})$/i;
const MOST_SHOWN = 6;

let members: Member[] = [];

async function loadMembers(): Promise<void> {
  members = await api("GET", `/api/threads/mentionable?thing=${shownThing()}`).then((reply) => reply.people, () => members);
}

/** Returns the list, for the caller to place. */
export function offerMentions(field: HTMLTextAreaElement): HTMLElement {
  const options = new Options(field, (item) => item.run());
  const typed = () => TYPED.exec(field.value.slice(0, field.selectionStart));
  const close = () => {
    options.element.hidden = true;
    field.removeAttribute("aria-activedescendant");
  };
  const insert = ({ handle }: Member) => {
    field.setRangeText(`@${handle} `, typed()?.index ?? field.selectionStart, field.selectionStart, "end");
    field.dispatchEvent(new Event("input"));
  };
  const update = () => {
    const query = typed()?.[1];
    const items = members.map((member) => ({ label: member.name, hint: member.handle === member.name ? "" : member.handle, keywords: member.handle, run: () => insert(member) }));
    const found = query === undefined || /^\s|\s$/.test(query) ? [] : matching(items, query);
    if (!found.length) return close();
    options.show(found.slice(0, MOST_SHOWN));
    options.element.hidden = false;
  };
  field.addEventListener("input", () => {
    update();
    if (typed() && (!typed()![1] || !members.length)) void loadMembers().then(update);
  });
  field.addEventListener("blur", close);
  field.addEventListener("keydown", (event) => {
    if (options.element.hidden) return;
    if (event.key === "Escape") close();
    else if (!options.key(event)) return;
    event.preventDefault();
  });
  close();
  return options.element;
}
