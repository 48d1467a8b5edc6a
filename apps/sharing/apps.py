from django.apps import AppConfig


class SharingConfig(AppConfig):
    name = "apps.sharing"

    def ready(self) -> None:
        from apps.accounts.registration import inviters
        from apps.sharing import groups, invitations, teams
        from apps.workspaces.members import after_demotion, after_handing_over
        from apps.workspaces.services import on_erasing

        inviters.append(invitations.invited_address)
        after_demotion.append(teams.close_ways_back)
        after_handing_over.append(teams.pass_invitations)
        on_erasing.append(groups.workspace_erased)
