/** Import, export and compiling. */
import { ask, field } from "../lib/dialog";
import { h } from "../lib/dom";
import { download } from "../lib/download";
import { notes, showReport } from "../lib/report";
import { refresh, saved } from "../lib/screen";
import { uploadWithToast } from "../lib/upload";
import { apiUrl, isDraftEmpty, openThing, projectId, screenUrl } from "./model";

export const exportProject = () => saved().then(() => download(apiUrl(`projects/${projectId}/export`)));

export async function compile(folderId: string): Promise<void> {
  const formats = h("select", { name: "format" }, h("option", { value: "markdown" }, "Markdown"), h("option", { value: "html" }, "HTML, with its pictures"));
  const form = await ask(
    { title: "Compile a manuscript", verb: "Download" },
    h("p", { class: "muted" }, "Its documents become one file, in the binder’s order."),
    field("Format", formats),
    h("label", { class: "check" }, h("input", { type: "checkbox", name: "headings", checked: true }), "Make headings of names"),
  );
  if (!form) return;
  await saved();
  download(apiUrl(`projects/${projectId}/compile`, { folder_id: folderId, format: formats.value, no_headings: String(!form.has("headings")) }));
}

/** The route to import by, or null if the writer thought better of it. */
async function chooseRoute(files: File[]): Promise<string | null> {
  if (await isDraftEmpty()) return "import";
  const option = (value: string, label: string, help: string) =>
    h("label", { class: "check" }, h("input", { type: "radio", name: "route", value, checked: value === "import" }), h("span", {}, label, h("small", {}, help)));
  const form = await ask(
    { title: `Import ${files.length > 1 ? `${files.length} zips` : `“${files[0].name}”`}`, verb: "Import" },
    option("import", "Add to this draft", "A document with the same name and folder is updated, and keeps its history."),
    option("import/replace", "Replace this draft", "All that is in it now goes to the trash, and can come back as a new draft."),
  );
  return (form?.get("route") as string | undefined) ?? null;
}

export async function importZips(files: File[]): Promise<void> {
  const route = files.length && (await chooseRoute(files));
  if (!route) return;
  await saved();
  const report = await uploadWithToast<any>(apiUrl(route, { project_id: projectId }), files.map((file) => ["files", file]), "Importing…");
  if (!report) return;
  const { created, updated, skipped, failed } = report.summary;
  const gone = route !== "import" && openThing();
  void refresh();
  await showReport(
    report.success ? "Import finished" : "Nothing was imported",
    { Created: created, Updated: updated, Skipped: skipped, Failed: failed },
    notes("Failed", report.errors, "error", true),
    notes("Warnings", report.warnings, "warning", true),
    notes("Skipped", report.skipped_files, "reason"),
  );
  if (gone) location.assign(screenUrl());
}
