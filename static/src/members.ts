/** What teams add to every screen. */
import "./teams/members";
import "./teams/workspaces";
