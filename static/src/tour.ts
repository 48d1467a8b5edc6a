import { register } from "./lib/actions";
import { api } from "./lib/api";
import { h, one } from "./lib/dom";
import { popover } from "./lib/floating";
import { commands } from "./lib/palette";
import { refresh } from "./lib/screen";
import { attempt } from "./lib/toast";

const STEPS = [
  ["#section-workspace", "Who sees what", "Everyone in the workspace can open these. What is under Private is yours until you share it. Drag a page to move it."],
  ['.sidebar [data-action="palette"]', "Find anything", "Ctrl K or ⌘ K jumps to a page or runs a command, from anywhere."],
  ["#inbox-link", "Your inbox", "Notifications arrive here as they happen. Snooze those that can wait."],
  ['.sidebar [href="/templates"]', "Templates", "Start from one of ours, or make any page a template of your own."],
  ['.sidebar [href="/settings"]', "Settings", "Your profile, the theme, and API keys that let a script do all that you can."],
];

const markSeen = () => api("POST", "/api/user/tour").then(refresh);

function showStep(index: number): void {
  const [selector, title, words] = STEPS[index];
  const last = index === STEPS.length - 1;
  const narrow = innerWidth <= 760;
  document.body.dataset.sidebar = "";
  document.body.toggleAttribute("data-drawer", narrow);
  const onclick = () => {
    close();
    if (!last) return showStep(index + 1);
    document.body.removeAttribute("data-drawer");
    void attempt(markSeen);
  };
  const next = h("button", { class: "button primary", onclick }, last ? "Finish" : "Next");
  const footer = h("div", { class: "heading" }, h("small", {}, `${index + 1} of ${STEPS.length}`), next);
  const card = h("div", { class: "tour", role: "dialog", "aria-label": title }, h("h2", {}, title), h("p", {}, words), footer);
  const close = popover(card, one(selector)!, narrow ? "bottom-start" : "right-start");
  next.focus();
}

register({ "start-tour": () => showStep(0), "skip-tour": markSeen });
commands.push(() => [{ label: "Take the tour", icon: "compass", keywords: "help welcome", run: () => showStep(0) }]);
