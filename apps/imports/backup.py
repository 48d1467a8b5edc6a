LEFT_OUT = {"imports": "Jobs and their reports. What they made is backed up"}
