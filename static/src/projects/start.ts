/** What projects add to every screen. */
import { askAudience } from "../home/audience";
import { type Section, sectionEntries } from "../home/sidebar";
import { register } from "../lib/actions";
import { api } from "../lib/api";
import { askName } from "../lib/dialog";
import { commands } from "../lib/palette";
import "./drafts";

function newProject(section?: Section): Promise<void> {
  const audience = askAudience(section);
  return askName({ title: "New project", verb: "Create", extra: audience.field }, async (name) => {
    await audience.open(`/project/${(await api("POST", "/api/projects", { name })).id}`);
  });
}

register({ "new-project": () => newProject() });
sectionEntries.push((section) => [{ label: "New project", icon: "book-open", run: () => newProject(section) }]);
commands.push(() => [
  { label: "New project", icon: "book-open", keywords: "create book vault", run: () => newProject() },
  { label: "Projects", icon: "library", run: () => location.assign("/project") },
]);
