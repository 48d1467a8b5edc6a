"""A server with one more app, `recipes`, which only registers its kind and declares its table."""

from tests.support.server import Server


def got(reply):
    assert reply.status_code == 200, reply.text
    return reply.json()


def found(client):
    return [(hit["type"], hit["title"]) for hit in got(client.get("/api/search?q=saffron"))["results"]]


def trash(client):
    return {item["title"]: item for item in got(client.get("/api/trash"))["items"]}


def test_a_kind_from_outside_gets_sharing_trash_search_and_backup(tmp_path):
    with Server(tmp_path, DJANGO_SETTINGS_MODULE="tests.things.recipes.settings") as server:
        server.command("migrate", "--run-syncdb").check_returncode()
        server.start_web()
        cook, friend, stranger = (server.sign_up(name) for name in ("Cook", "Friend", "Stranger"))
        buns, soup = (
            got(cook.post("/api/recipe", json={"title": title, "method": "Add saffron."}))["address"]
            for title in ("Buns", "Soup")
        )
        assert (found(cook), found(friend)) == ([("recipe", "Soup"), ("recipe", "Buns")], [])

        share = {"thing": buns, "role": "viewer", "email": friend.email}
        token = got(cook.post("/api/access", json=share))["invitation"]["url"].rpartition("/")[2]
        got(friend.post("/api/invitations/accept", json={"token": token}))
        assert (found(friend), found(stranger)) == ([("recipe", "Buns")], [])
        assert [each.delete(f"/api{buns}").status_code for each in (friend, stranger)] == [403, 404]

        got(cook.post("/api/access", json=share | {"role": "editor"}))
        got(friend.delete(f"/api{buns}"))
        assert (found(friend), trash(stranger), "Buns" in cook.get("/trash").text) == ([], {}, True)
        assert trash(cook)["Buns"]["trashedBy"]["name"] == "Friend"
        got(cook.post(f"/api/trash/{trash(cook)['Buns']['id']}/restore"))
        assert found(friend) == [("recipe", "Buns")]

        got(cook.delete(f"/api{soup}"))
        backup = got(cook.get("/api/backup"))
        got(cook.delete(f"/api/trash/{trash(cook)['Soup']['id']}"))
        got(stranger.post("/api/restore", json=backup))
        assert (found(stranger), list(trash(stranger)), trash(cook)) == ([("recipe", "Buns")], ["Soup"], {})
        assert found(friend) == [("recipe", "Buns")]
        verified = server.command("verify")
        assert verified.returncode == 0, verified.stdout
