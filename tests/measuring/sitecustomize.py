"""For `make coverage`: workers are killed rather than ended, so they save after each job."""

from multiprocessing.connection import Connection

import coverage

send = Connection.send


def send_after_saving(connection, message):
    is_last = isinstance(message, tuple) and message[0] in ("done", "error")
    if is_last and (measuring := coverage.Coverage.current()):
        measuring.save()
    send(connection, message)


Connection.send = send_after_saving
