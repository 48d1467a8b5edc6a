/** Loaded on every signed-in screen. */
import "./pages/menus";
import "./pages/recovery";
import "./shell";
import "./home/bar";
import "./home/marks";
import "./home/sidebar";
import "./pages/tags";
import "./pages/tasks";
import "./pages/transfer";
import "./projects/start";
import "./lists/things";
import "./reading";
import "./members";
import "./sharing/dialog";
import "./search";
import "./history";
import "./inbox";
import "./keys";
import "./live";
import "./tour";
import "./trash/screen";
import { rowEditing } from "./lists/row-editing";
import { offerStranded } from "./lists/waiting";
import { offerCarriedUndo } from "./trash/undo";

rowEditing.load = () => import("./pages/row-editor");
offerCarriedUndo();
void offerStranded();
