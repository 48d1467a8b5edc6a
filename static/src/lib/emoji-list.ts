/** Loaded on demand. Naming the one export leaves the package's other tables out of the bundle. */
export { gemoji } from "gemoji";
