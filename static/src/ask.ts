/** Loaded on the "not found" screen of a thing, for someone who is signed in. */
import { api } from "./lib/api";
import { one } from "./lib/dom";
import { attempt } from "./lib/toast";

const button = one("#ask");

async function ask(): Promise<void> {
  // The rest of a screen's address is a place inside the thing.
  const thing = location.pathname.split("/").slice(0, 3).join("/");
  await api("POST", "/api/access/requests", { thing });
  button?.remove();
  one("#asked")?.removeAttribute("hidden");
  one("#asked")?.focus();
}

button?.addEventListener("click", () => attempt(ask));
