/** A public form works without this. With it, times are typed in the visitor's own zone and not in UTC. */
import { all, one } from "./lib/dom";

const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
const input = one<HTMLInputElement>('input[name="zone"]');

// A form that has come back with errors keeps the zone that it was filled in for.
if (input && !input.value && zone && zone !== "Etc/Unknown") {
  input.value = zone;
  for (const name of all("[data-zone]")) name.textContent = zone;
}
