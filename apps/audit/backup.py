LEFT_OUT = {"audit": "The operators' log", "admin": "The operators' log"}
