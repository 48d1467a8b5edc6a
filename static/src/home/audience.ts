/** Asks who a new thing is for, where the workspace has other members. */
import { ApiError, api } from "../lib/api";
import { h, one } from "../lib/dom";
import type { Section } from "./sidebar";

export interface Audience {
  /** For the dialog. Empty if there is nothing to ask. */
  field: HTMLElement | undefined;
  /** Shares the thing that was made, if that was chosen, and opens it. */
  open(address: string): Promise<void>;
}

function choice(value: Section, chosen: Section, label: string, help: string): HTMLElement {
  const input = h("input", { type: "radio", name: "audience", value, checked: value === chosen });
  return h("label", { class: "check" }, input, h("span", {}, label, h("small", {}, help)));
}

/** `section` is where in the sidebar it was asked for. */
export function askAudience(section?: Section): Audience {
  const button = one("#workspace");
  const chosen = section ?? "private";
  const name = one("#workspace .label")?.textContent;
  const field = button?.hasAttribute("data-team")
    ? h(
        "fieldset",
        { class: "audience" },
        h("legend", {}, "Who is it for?"),
        choice("workspace", chosen, `Everyone in ${name}`, "They can all edit it."),
        choice("private", chosen, "Private", "Only you, until you share it."),
      )
    : undefined;

  async function open(address: string): Promise<void> {
    const answer = field ? one<HTMLInputElement>(":checked", field)?.value : chosen;
    try {
      if (answer === "workspace") {
        await api("POST", "/api/access", {
          thing: address,
          workspaceId: button?.dataset.workspace,
          role: "editor",
        });
      }
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      // It exists by now, so sending the dialog again would make a second one.
      sessionStorage.setItem("message", `It is private for now, as it could not be shared: ${error.message}`);
    }
    location.assign(address);
  }

  return { field, open };
}
