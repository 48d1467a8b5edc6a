"""What the recorder keeps track of while it uses a release."""

from tests.releases.instance import Caller

#: Callers, as a secret's audience. `reader` is the owner's read-only key.
OWNER = ("owner", "reader")
TEAM = (*OWNER, "teammate", "viewer")
SIGNED_IN = (*TEAM, "outsider", "operator", "auditor", "guarded", "federated")
#: A word that stands beside every mark, so that one search would find them all.
BAIT = "hush"
ODD_JSON = {"z": 2**80, "a": [1.0, -0.5, None, True, "🙂\u2028"], "10": {"b": 1, "a": 2}, "2": ""}
SCRIPTS = "Яблоко, Ελλάδα, 日本語の文, 한국어, مدرسة, שלום, नमस्ते, Zoë, 👩‍🔬"


class Story:
    """Each person is an attribute, once they have an account."""

    def __init__(self, instance):
        self.instance = instance
        self.ids, self.secrets, self.callers, self.accounts, self.more = {}, {}, {}, {}, {}

    def mark(self, name, audience):
        """Words to put in a thing that only those callers may see."""
        return f"{BAIT} {self.secret(f'x{name}x', audience)}"

    def secret(self, text, audience=()):
        self.secrets[text] = list(audience)
        return text

    def add_caller(self, name, cookies=None, key=None):
        self.callers[name] = caller = Caller(self.instance, cookies, key)
        setattr(self, name, caller)
        return caller

    def facts(self):
        callers = {name: {"cookies": each.cookies, "key": each.key} for name, each in self.callers.items()}
        return {
            "ids": self.ids,
            "accounts": self.accounts,
            "callers": callers,
            "secrets": self.secrets,
            **self.more,
        }
