LEFT_OUT = {"things": "A file cannot give access to anyone but the restorer"}
