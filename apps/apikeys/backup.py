LEFT_OUT = {"apikeys.ApiKey": "Secret"}
