/** Importing a file: what was inferred is shown, and can be changed, before anything is stored. */
import { askAudience } from "../home/audience";
import type { Section } from "../home/sidebar";
import { ApiError } from "../lib/api";
import { askAndSend, field, selectOf } from "../lib/dialog";
import { h } from "../lib/dom";
import { counted } from "../lib/numbers";
import { upload, uploadWithToast } from "../lib/upload";
import { cellContent } from "./cells";
import { type Cells, type Column, dateOrderSelect, habits, PLAIN_TYPES, typeSelect, valueIn } from "./types";

const URL = "/api/lists/import";
const DELIMITERS = { "": "As the file shows", comma: "Comma", semicolon: "Semicolon", tab: "Tab", bar: "Bar", none: "None: one column" };
const ENCODINGS = {
  "": "As the file shows",
  cp1252: "Western European",
  cp1250: "Central European",
  cp1257: "Baltic",
  cp1251: "Cyrillic",
  cp1253: "Greek",
  cp1254: "Turkish",
  cp1255: "Hebrew",
  cp1256: "Arabic",
  cp874: "Thai",
  mac_roman: "Mac Roman",
  cp932: "Japanese (Shift JIS)",
  gb18030: "Chinese (GBK)",
  cp950: "Chinese (Big5)",
  cp949: "Korean",
};

interface Preview {
  title: string;
  schema: { fields: Column[] };
  rows: Cells[];
  rowCount: number;
  header: number;
  sheet: string | null;
  sheets: string[];
  warnings: string[];
}

export async function importList(file: File, folderId: string, section?: Section): Promise<void> {
  const choices: Record<string, string> = { folderId, timeZone: habits.timeZone };
  let types: Record<string, string> = {};
  const fields = (more: Record<string, string>): [string, string | File][] => [
    ...Object.entries({ ...choices, types: JSON.stringify(types), ...more }).filter(([, value]) => value),
    ["file", file],
  ];
  const first = await uploadWithToast<Preview>(URL, fields({ preview: "true" }), "Reading…");
  if (!first) return;

  const [result, problem] = [h("div", { class: "import-preview" }), h("p", { class: "notice error", role: "alert", hidden: true })];
  const header = h("input", { name: "header", type: "number", min: 0, value: first.header });
  let turn = 0;
  const reread = async () => {
    const mine = ++turn;
    result.ariaBusy = "true";
    const preview = await upload<Preview>(URL, fields({ preview: "true" }), () => {}).catch((error: ApiError) => error);
    if (mine !== turn) return;
    result.ariaBusy = null;
    Object.assign(problem, { hidden: !(preview instanceof ApiError), textContent: preview instanceof ApiError ? preview.message : "" });
    if (preview && !(preview instanceof ApiError)) show(preview);
  };
  const show = ({ schema, rows, rowCount, warnings, header: row }: Preview) => {
    const focused = document.activeElement?.id;
    const headings = schema.fields.map(({ key, label, type }, index) => {
      const select = typeSelect(`type-${index}`, type, PLAIN_TYPES);
      Object.assign(select, { id: select.name, className: "input", ariaLabel: `Type of ${label}`, onchange: () => ((types = { ...types, [key]: select.value }), reread()) });
      return h("th", { scope: "col" }, h("div", { class: "label" }, label), select);
    });
    const lines = rows.map((cells) => h("tr", {}, ...schema.fields.map((column) => h("td", {}, h("div", { "data-type": column.type }, ...cellContent(column, valueIn(cells, column.key)))))));
    const table = h("table", {}, h("thead", {}, h("tr", {}, ...headings)), h("tbody", {}, ...lines));
    const notes = warnings.length ? [h("ul", { class: "notice" }, ...warnings.map((warning) => h("li", {}, warning)))] : [];
    const size = h("small", {}, `${counted(rowCount, "row")}, ${counted(schema.fields.length, "column")}`);
    result.replaceChildren(...notes, h("div", { class: "scrolls", tabindex: 0, role: "group", "aria-label": "The first rows" }, table), size);
    header.value = String(row);
    if (focused) document.getElementById(focused)?.focus();
  };
  const option = (label: string, control: HTMLInputElement | HTMLSelectElement) => {
    control.addEventListener("change", () => {
      choices[control.name] = control.value;
      const reshapes = ["sheet", "delimiter"].includes(control.name);
      if (reshapes) delete choices.header;
      if (reshapes || control === header || control.name === "encoding") types = {};
      void reread();
    });
    return field(label, control);
  };
  show(first);

  const title = h("input", { name: "title", value: first.title, required: true, autocomplete: "off" });
  const settings = h(
    "div",
    { class: "import-settings" },
    field("Name", title),
    first.sheets.length > 1 && option("Sheet", selectOf("sheet", Object.fromEntries(first.sheets.map((name) => [name, name])), first.sheet!)),
    option("Header row (0 for none)", header),
    option("Dates like 01/02/2025", dateOrderSelect()),
    option("Decimal mark", selectOf("decimal", { "": "As the file shows", ".": "Point: 1,234.5", ",": "Comma: 1.234,5" })),
    !first.sheet && option("Separator", selectOf("delimiter", DELIMITERS)),
    first.warnings.some((warning) => warning.includes("not UTF-8")) && option("Encoding", selectOf("encoding", ENCODINGS)),
  );
  const audience = askAudience(section);
  const store = async () => {
    const reply = await uploadWithToast<{ data: { id: string } }>(URL, fields({ title: title.value }), "Importing…");
    if (reply) await audience.open(`/list/${reply.data.id}`);
  };
  await askAndSend({ title: `Import ${file.name}`, verb: "Import", wide: true }, store, settings, result, audience.field, problem);
}
