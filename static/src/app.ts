/** Loaded on every signed-in screen. */
import "./pages/menus";
import "./pages/recovery";
import "./shell";
import "./keys";
