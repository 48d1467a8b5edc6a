/** What teams add to every screen. */
import "./teams/groups";
import "./teams/members";
import "./teams/workspaces";
