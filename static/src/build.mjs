// Builds static/dist: hashed bundles, an icon sprite, compressed copies, and a manifest for the templates.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import zlib from "node:zlib";
import { build } from "esbuild";

const DIST = "../dist";
const ENTRIES = [
  "ask.ts",
  ...["app", "page", "project", "document", "list", "comments", "files", "backups", "share", "share-editor", "share-form", "api-docs"].map((name) => `${name}.ts`),
  ...["app", "admin", "api", "export", "math"].map((name) => `css/${name}.css`),
];
const ICON_USE = /\bicon(?: |\(|: )"([a-z0-9-]+)"/g;

function filesIn(directory) {
  return fs.readdirSync(directory, { withFileTypes: true }).flatMap((entry) => {
    const name = path.join(directory, entry.name);
    return entry.name === "node_modules" ? [] : entry.isDirectory() ? filesIn(name) : [name];
  });
}

function writeSprite() {
  const sources = [...filesIn("."), ...filesIn("../../templates")].filter((name) => /\.(ts|html)$/.test(name));
  const names = sources.flatMap((name) => [...fs.readFileSync(name, "utf8").matchAll(ICON_USE)].map((use) => use[1]));
  const symbols = [...new Set(names)].sort().map((name) => {
    const svg = fs.readFileSync(`node_modules/lucide-static/icons/${name}.svg`, "utf8");
    const shapes = svg.match(/<svg[^>]*>([^]*)<\/svg>/)[1].replace(/\s*\n\s*/g, " ").trim();
    return `<symbol id="${name}" viewBox="0 0 24 24">${shapes}</symbol>`;
  });
  const sprite = `<!-- Lucide icons, ISC licence --><svg xmlns="http://www.w3.org/2000/svg">${symbols.join("")}</svg>`;
  const name = `app/icons-${createHash("sha256").update(sprite).digest("hex").slice(0, 8).toUpperCase()}.svg`;
  fs.writeFileSync(`${DIST}/${name}`, sprite);
  return name;
}

function compress(name) {
  const bytes = fs.readFileSync(name);
  fs.writeFileSync(`${name}.gz`, zlib.gzipSync(bytes, { level: 9 }));
  fs.writeFileSync(`${name}.br`, zlib.brotliCompressSync(bytes, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 9 } }));
}

fs.rmSync(DIST, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ENTRIES,
  outdir: `${DIST}/app`,
  entryNames: "[name]-[hash]",
  bundle: true,
  splitting: true,
  minify: true,
  metafile: true,
  format: "esm",
  target: "es2022",
  loader: { ".woff2": "file", ".woff": "empty", ".ttf": "empty" },
  logOverride: { "direct-eval": "silent" }, // In htmx, behind a switch that is off.
});

const served = (output) => path.posix.relative(DIST, output);
const staticImports = (output) =>
  metafile.outputs[output].imports
    .filter(({ kind }) => kind === "import-statement")
    .flatMap((chunk) => [chunk.path, ...staticImports(chunk.path)]);

const manifest = { files: { "icons.svg": writeSprite(), "favicon.svg": "favicon.svg" }, imports: {} };
for (const [output, { entryPoint }] of Object.entries(metafile.outputs)) {
  if (output.includes("inter-latin-wght-normal")) manifest.files["inter.woff2"] = served(output);
  if (!ENTRIES.includes(entryPoint)) continue;
  const { name } = path.parse(entryPoint);
  manifest.files[name + path.extname(output)] = served(output);
  if (output.endsWith(".js")) manifest.imports[name] = [...new Set(staticImports(output))].map(served);
}
fs.copyFileSync("favicon.svg", `${DIST}/favicon.svg`);
filesIn(`${DIST}/app`).filter((name) => /\.(js|css|svg)$/.test(name)).forEach(compress);
fs.writeFileSync(`${DIST}/manifest.json`, JSON.stringify(manifest, null, 1));
