/** What projects add to every screen. */
import { register } from "../lib/actions";
import { api } from "../lib/api";
import { askName } from "../lib/dialog";
import { commands } from "../lib/palette";
import "./drafts";

const newProject = () =>
  askName({ title: "New project", verb: "Create" }, async (name) => location.assign(`/project/${(await api("POST", "/api/projects", { name })).id}`));

register({ "new-project": newProject });
commands.push(() => [
  { label: "New project", icon: "book-open", keywords: "create book vault", run: newProject },
  { label: "Projects", icon: "library", run: () => location.assign("/project") },
]);
