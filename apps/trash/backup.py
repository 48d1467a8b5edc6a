LEFT_OUT = {"trash": "Each room lists again what it restores into the trash"}
