LEFT_OUT = {"schedule": "The server's own timetable"}
