"""Shifts the clock of each Python process that has this folder on its PYTHONPATH. The clock keeps running."""

import os
import time

import time_machine

time_machine.travel(time.time() + float(os.environ["SCRIVENRY_TEST_CLOCK_SHIFT"])).start()
time.time()  # It starts to run when it is first read.
