LEFT_OUT = {"sharing.Invitation": "Secret", "sharing.AccessRequest": "It is for other people to answer"}
