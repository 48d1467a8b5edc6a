"""Who hears of a thing's comments.

A person's own word on the thing counts first, and then their word on what it is in. Those who have given
none follow what they made or have commented on.
"""

from apps.accounts.models import User
from apps.comments.access import Subject
from apps.comments.kinds import commentable
from apps.comments.models import Comment, Following


def choices(subject: Subject) -> dict[str, bool]:
    """By account. Whoever is missing neither follows it nor has left it."""
    places = [each for each in (subject.container, subject.address) if each]
    makers = [kind.maker(key, subject.facts) for kind, key in map(commentable, places)]
    comments = Comment.objects.filter(thread__thing__in=places).order_by()
    authors = comments.values_list("author", flat=True).distinct()
    said = sorted(Following.objects.filter(thing__in=places), key=lambda each: places.index(each.thing))
    return {user_id: True for user_id in (*makers, *authors) if user_id} | {
        each.user_id: each.follows for each in said
    }


def follows(actor: User, subject: Subject) -> bool:
    return choices(subject).get(actor.pk, False)
