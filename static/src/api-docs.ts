declare const SwaggerUIBundle: (options: object) => void;

const domNode = document.getElementById("reference")!;
const { theme } = document.documentElement.dataset;
const dark = theme ? theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
document.documentElement.classList.toggle("dark-mode", dark);
// The viewer draws only what is in view, so the browser's own search misses routes. Hence closed groups and a filter.
const finding = { docExpansion: "none", filter: true };
SwaggerUIBundle({ domNode, url: domNode.dataset.schema, deepLinking: true, validatorUrl: null, defaultModelsExpandDepth: 0, ...finding });

export {};
