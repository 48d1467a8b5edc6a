LEFT_OUT = {"mail": "Waits only to be sent"}
