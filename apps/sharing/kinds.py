from apps.things.kinds import Kind


class Inviting(Kind):
    """For a kind whose invitations open at a screen of its own, and not at /invitation/<token>."""

    #: The name of a route that takes the token.
    invitation_route: str
