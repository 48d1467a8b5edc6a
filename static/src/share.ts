/** Loaded on a shared page. */
import "./reading";
