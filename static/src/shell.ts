/** The frame around every screen: sidebar, account menu, theme and shortcuts. */
import htmx from "htmx.org";
import { register } from "./lib/actions";
import { api, UNREACHABLE } from "./lib/api";
import { all, one } from "./lib/dom";
import { pickEmoji } from "./lib/emoji";
import { DIVIDER, type Item, openMenu } from "./lib/menu";
import { commands, openPalette } from "./lib/palette";
import { remember, saved } from "./lib/screen";
import { copy, toast } from "./lib/toast";
import { switchItems, workspaceItems } from "./teams/workspaces";

const { body, documentElement: root } = document;
const go = (url: string) => () => location.assign(url);

Object.assign(htmx.config, { allowEval: false, allowScriptTags: false, historyEnabled: false });
document.addEventListener("refreshed", () => htmx.process(body));
document.addEventListener("htmx:sendError", () => toast(UNREACHABLE));
document.addEventListener("htmx:responseError", () => toast("That could not be loaded", { Reload: () => location.reload() }));
document.addEventListener("htmx:beforeSwap", ({ detail }: CustomEventInit) => {
  if (!detail.xhr.responseURL.includes("/accounts/login")) return;
  detail.shouldSwap = false;
  location.reload();
});

function setTheme(theme: string): void {
  root.dataset.theme = theme;
  remember("theme", theme);
}

function toggleSidebar(): void {
  if (matchMedia("(max-width: 760px)").matches) body.toggleAttribute("data-drawer");
  else remember("sidebar", (body.dataset.sidebar = body.dataset.sidebar ? "" : "closed"));
}

async function logOut(): Promise<void> {
  await saved();
  await api("POST", "/api/auth/logout");
  location.assign("/accounts/login/");
}

function themeSwitch(): Item {
  const dark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  return dark
    ? { label: "Light theme", icon: "sun", run: () => setTheme("light") }
    : { label: "Dark theme", icon: "moon", run: () => setTheme("dark") };
}

const showShortcuts = () => one<HTMLDialogElement>("#shortcuts")!.showModal();
const LOG_OUT: Item = { label: "Log out", icon: "log-out", keywords: "sign", run: logOut };
const accountItems = (): Item[] => [
  { label: "Settings", icon: "settings", keywords: "profile password workspace", run: go("/settings") },
  { label: "API keys", icon: "key-round", run: go("/settings/api-keys") },
  { label: "API reference", icon: "braces", run: go("/api/docs") },
  { label: "Keyboard shortcuts", icon: "keyboard", hint: "?", run: showShortcuts },
  themeSwitch(),
];

commands.push(() => [
  { label: "Go home", icon: "house", run: go("/") },
  { label: "Search with filters", icon: "search", run: go("/search") },
  { label: "Open the inbox", icon: "inbox", keywords: "notifications", run: go("/inbox") },
  { label: "Open your files", icon: "hard-drive", keywords: "upload storage", run: go("/files/home") },
  { label: "Templates", icon: "layout-template", run: go("/templates") },
  { label: "Tags", icon: "tag", run: go("/tags") },
  { label: "Open the trash", icon: "trash-2", run: go("/trash") },
  ...accountItems(),
  LOG_OUT,
]);

register({
  "toggle-sidebar": toggleSidebar,
  "account-menu": (button) => openMenu(button, [...switchItems(), DIVIDER, ...workspaceItems, DIVIDER, ...accountItems(), DIVIDER, LOG_OUT]),
  "pick-emoji": (input) => pickEmoji(input, (emoji) => (input.value = emoji ?? "")),
  palette: openPalette,
  theme: (select) => setTheme(select.value),
  copy: (button) => copy(button.previousElementSibling.textContent),
});

document.addEventListener("keydown", (event) => {
  if (event.defaultPrevented || one("dialog[open]")) return;
  const target = event.target as HTMLElement;
  const typing = target.isContentEditable || target.matches("input, textarea, select");
  const withControl = event.ctrlKey || event.metaKey;
  const run = withControl ? { k: openPalette, "\\": toggleSidebar }[event.key] : event.key === "?" && !typing && showShortcuts;
  if (!run) return;
  event.preventDefault();
  run();
});

if (/Mac|iP/.test(navigator.platform)) for (const key of all("kbd")) key.textContent = key.textContent!.replace("Ctrl", "⌘");

function showLocalTimes(): void {
  for (const time of all<HTMLTimeElement>("time")) {
    time.title = new Date(time.dateTime).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    if ("local" in time.dataset) time.textContent = time.title;
  }
}
showLocalTimes();
document.addEventListener("refreshed", showLocalTimes);

const message = sessionStorage.getItem("message");
sessionStorage.removeItem("message");
if (message) toast(message);

const rooms = one(".rooms")!;
rooms.scrollTop = Number(sessionStorage.getItem("sidebar-scroll"));
one("[aria-current]", rooms)?.scrollIntoView({ block: "nearest" });
addEventListener("pagehide", () => sessionStorage.setItem("sidebar-scroll", String(rooms.scrollTop)));
// A page from the browser's back-and-forward cache would show what was true when it was left.
addEventListener("pageshow", (event) => event.persisted && location.reload());
