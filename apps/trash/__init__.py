"""One trash for every room. A room keeps what was deleted out of sight itself; an `Item` lists it here.

To join, mix `kinds.Trashable` into a registered kind, or register a `kinds.Part` for what has no address:

    class NoteKind(Trashable):
        name = "note"

        def restore(self, actor: User, item: Item) -> Restored: ...
        def purge(self, actor: User | None, item: Item) -> None: ...

`kinds.Trashable` has the optional rest: roles, expiry, a slow purge, batches, a quicker filter, the place,
and `expected_items`, with which `verify` and backups keep the items right.

A room's delete checks its actor, hides the thing, and in the same transaction calls `services.put`:

    item = put(actor, Item(type="note", key=note.pk, thing=f"/note/{note.pk}", title=note.title))

`services.put_all` takes thousands at once. Where a room restores or purges by a route of its own, it calls
`services.drop`. `things.orphans.forget(address)` deletes all the items whose `thing` is that address.

The route answers with `undo.offer(response, item)`, which adds a header. In the browser, `trash/undo.ts` has
`deleteWithUndo`, which sends the request and shows the toast, and `offerUndo`, for a batch known otherwise.
"""
