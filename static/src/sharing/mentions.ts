/** Offers to share what a page mentions with those of its readers who cannot open it. */
import { api } from "../lib/api";
import { toast } from "../lib/toast";
import { openShare } from "./dialog";
import { type Crowd, type Grantee, granteeName, namesOf, type Place } from "./model";

interface Gap extends Crowd {
  shared: Place;
  canShare: boolean;
  grantees: Grantee[];
}

function whom({ grantees }: Gap): string {
  const names = grantees.map(({ type, name }) => granteeName(type, name).replace(/^Everyone/, "everyone"));
  return new Intl.ListFormat("en-GB").format(names);
}

export async function offerToShare(thing: string, readersOf: string, title?: string): Promise<void> {
  const query = new URLSearchParams({ thing, readersOf });
  // The mention stands whether or not this can be found out.
  const reply = await api("GET", `/api/access/readers?${query}`).catch(() => null);
  const gap: Gap | undefined = reply?.gap;
  if (!gap?.count) return;
  const problem = `${namesOf(gap)} can read this page but cannot open “${title ?? gap.shared.title}”.`;
  if (!gap.canShare) {
    toast(`${problem} They can ask for access.`, {}, { stays: true });
    return;
  }
  async function share(shared: Gap): Promise<void> {
    await api("POST", "/api/access/readers", { thing, readersOf });
    toast(`“${shared.shared.title}” can now be read by ${whom(shared)}`);
  }
  const what = !title || gap.shared.thing === thing ? "it" : `all of “${gap.shared.title}”`;
  const choices = { Share: () => share(gap), "Choose…": () => openShare(gap.shared.thing) };
  const offer = toast(`${problem} Let ${whom(gap)} read ${what}?`, choices, { stays: true });
  offer.classList.add("share-offer");
}
