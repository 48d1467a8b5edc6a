/** Draws what the server's HTML has only as its source: formulas, diagrams, dates and videos. */
import { dayName, inDays } from "../lib/days";
import { all, h } from "../lib/dom";
import { DRAWERS, draw } from "./drawings";

export async function enliven(root: ParentNode): Promise<void> {
  for (const time of all<HTMLTimeElement>("time.mention, time[data-day]", root)) {
    time.textContent = dayName(time.dateTime);
    time.toggleAttribute("data-past", time.dateTime < inDays(0));
  }
  const drawings = (Object.keys(DRAWERS) as (keyof typeof DRAWERS)[]).flatMap((kind) =>
    all(`.prose [data-type="${kind}"] > :is(pre, code):not(:has(.problem), .problem)`, root).map(
      async (source) => source.replaceWith(await draw(kind, source.textContent ?? "")),
    ),
  );
  await Promise.all(drawings);
}

function play(event: MouseEvent): void {
  const link = (event.target as Element).closest<HTMLElement>(".prose a[data-player]");
  if (!link || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  const player = new URL(link.dataset.player ?? "");
  player.searchParams.set("autoplay", "1");
  const attributes = {
    src: player.href,
    title: "Video",
    allow: "autoplay; fullscreen; picture-in-picture",
    // YouTube refuses a player that does not say which site it is on. The path may be a credential.
    referrerpolicy: "strict-origin",
    sandbox: "allow-scripts allow-same-origin allow-popups allow-presentation",
  };
  link.replaceWith(h("iframe", attributes));
}

document.addEventListener("click", play);
