LEFT_OUT = {"core.Event": "Lasts minutes", "contenttypes": "Derived"}
