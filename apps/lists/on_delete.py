from apps.accounts.deletion import Contents, contents
from apps.accounts.models import User
from apps.lists.models import List, Row

contents += [
    Contents(User, "list", lambda account: List.objects.filter(owner=account, staged=False)),
    Contents(User, "list row", lambda account: Row.objects.filter(list__owner=account, list__staged=False)),
]
