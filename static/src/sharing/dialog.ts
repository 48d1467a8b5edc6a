/** Opens the Share dialog, whose code loads only then. */
import { register } from "../lib/actions";
import { attempt } from "../lib/toast";

/** A screen that shows one part of a thing, with a public link of its own, says which. */
export const onScreen = { partOf: async (address: string) => address };

/** The focus goes back to `anchor` afterwards. */
export async function openShare(address: string, anchor?: Element): Promise<void> {
  const { showPanel } = await import("./panel");
  await showPanel(await onScreen.partOf(address), { anchor });
}

/** A screen's address may ask for the dialog, with `share`, and for someone's request in it, with `asked`. */
async function openAsAddressed(): Promise<void> {
  const url = new URL(location.href);
  const address = url.searchParams.get("share");
  if (!address) return;
  const asked = url.searchParams.get("asked");
  url.searchParams.delete("share");
  url.searchParams.delete("asked");
  history.replaceState(history.state, "", url);
  const { showPanel } = await import("./panel");
  await showPanel(await onScreen.partOf(address), { asked });
}

register({ "share-thing": (button) => openShare(button.dataset.thing, button) });
void attempt(openAsAddressed);
