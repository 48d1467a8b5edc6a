/** The Share dialog, for a page, a project, a list or a directory. Only owners get its controls. */
import { ApiError } from "../lib/api";
import { openDialog } from "../lib/dialog";
import { type Child, h, icon, iconButton, one } from "../lib/dom";
import { refresh } from "../lib/screen";
import { attempt, copy } from "../lib/toast";
import { linkSection } from "../links/section";
import { goHome } from "../teams/workspaces";
import { AddingForm } from "./adding";
import { generalAccess } from "./general";
import { type Access, accessTo, manages } from "./model";
import { PeopleList } from "./people";
import { invitationList, requestList } from "./waiting";

interface Opening {
  anchor?: Element;
  /** The id of a request for access, which gets the focus. */
  asked?: string | null;
}

/** A single file has a public link of its own, so its dialog stays its own. */
const isSharedWithItsContainer = (access: Access) => access.follows !== null && access.type !== "file";

function noteOn(opened: Access, access: Access): string {
  if (opened.thing !== access.thing) return `This ${opened.type} has the same access as its ${access.type}.`;
  if (!access.shareable) return "Whoever can open its folder can open it. To add people, share the folder.";
  return manages(access) ? "" : "Only its owners can change who has access.";
}

class Panel {
  private readonly note = h("p", { class: "muted share-note" });
  private readonly lists = h("div", { class: "share-lists" });
  private readonly change = (request: () => Promise<unknown>) => this.send(request);
  private readonly people = new PeopleList(this.change);
  private readonly form: AddingForm;
  private readonly dialog: HTMLDialogElement;
  private loads = 0;

  constructor(
    private readonly opened: Access,
    private access: Access,
    { anchor, asked }: Opening,
  ) {
    this.form = new AddingForm(access, this.change);
    this.draw();
    const title = `Share “${access.title}”`;
    const close = iconButton({ label: "Close", icon: "x", run: () => this.dialog.close() });
    const address = h("button", { class: "button", onclick: () => copy(location.origin + opened.thing) });
    address.append(icon("link"), "Copy its address");
    // A view has its list's people, and a link of its own.
    const linked = opened.type === "view" ? opened.thing : access.thing;
    const body = h("div", { class: "share-body" }, this.lists, linkSection(linked));
    const footer = h(
      "footer",
      {},
      h("small", {}, "Its own address is only for those who have access."),
      address,
    );
    const header = h("header", {}, h("h2", { class: "label" }, title), close);
    this.dialog = openDialog(title, "share-dialog", header, this.note, this.form.element, body, footer);
    if (manages(access) && !matchMedia("(pointer: coarse)").matches) one("input", this.form.element)?.focus();
    document.getElementById(`admit-${asked}`)?.focus();
    this.followEvents(anchor);
  }

  private followEvents(anchor?: Element): void {
    const onEvent = ({ detail }: CustomEventInit) => {
      if (detail.type === "things" || detail.type === "workspace") this.load().catch(() => {});
    };
    document.addEventListener("live", onEvent);
    this.dialog.addEventListener("close", () => {
      document.removeEventListener("live", onEvent);
      // The screen may have been drawn anew meanwhile.
      if (anchor?.id) document.getElementById(anchor.id)?.focus();
    });
  }

  private async send(request: () => Promise<unknown>): Promise<void> {
    await attempt(request);
    await attempt(async () => {
      try {
        await this.load();
      } catch (error) {
        if (!(error instanceof ApiError && error.status === 404)) throw error;
        goHome(`You no longer have access to “${this.access.title}”`);
        return;
      }
      await refresh();
    });
  }

  private async load(): Promise<void> {
    const turn = ++this.loads;
    const access = await accessTo(this.access.thing);
    if (turn !== this.loads || JSON.stringify(access) === JSON.stringify(this.access)) return;
    this.access = access;
    this.draw();
  }

  private draw(): void {
    const { access, change } = this;
    const focused = this.lists.contains(document.activeElement) ? document.activeElement : null;
    const parts: Child[] = [
      requestList(access, change),
      invitationList(access, change),
      this.people.draw(access),
      generalAccess(access, change),
    ];
    this.lists.replaceChildren(h("div", {}, ...parts));
    this.form.element.hidden = !manages(access);
    this.note.textContent = noteOn(this.opened, access);
    this.note.hidden = !this.note.textContent;
    if (focused) (document.getElementById(focused.id) ?? one("header button", this.dialog))?.focus();
  }
}

export async function showPanel(address: string, opening: Opening): Promise<void> {
  const opened = await accessTo(address);
  const access =
    opened.follows && isSharedWithItsContainer(opened) ? await accessTo(opened.follows.thing) : opened;
  if (!one(".share-dialog")) new Panel(opened, access, opening);
}
