"""Teams on a real server."""


def join(owner, client, role="editor"):
    """Invites a client to the owner's first workspace, and returns the address of the membership."""
    base = f"/api/workspaces/{owner.get('/api/workspace').json()['id']}"
    link = owner.post(f"{base}/invitations", json={"role": role, "email": client.email}).json()["invitation"][
        "url"
    ]
    client.post("/api/invitations/accept", json={"token": link.rpartition("/")[2]}).raise_for_status()
    return f"{base}/members/{owner.get(f'{base}/members').json()['members'][-1]['userId']}"
