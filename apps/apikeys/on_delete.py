from apps.accounts.deletion import Contents, contents
from apps.accounts.models import User

contents.append(Contents(User, "API key", lambda account: account.api_keys.all()))
