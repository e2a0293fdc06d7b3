"""Refuses, before anything is sent, each connection and name look-up that is not for loopback."""

import os
import sys

LOG = "TEST_REFUSED_CONNECTIONS"


def is_loopback(host):
    host = host.decode() if isinstance(host, bytes) else host
    return host in (None, "localhost", "::1") or (host.startswith("127.") and host.replace(".", "").isdigit())


def audit(event, arguments):
    if event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    elif event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    if not is_loopback(host):
        if LOG in os.environ:
            with open(os.environ[LOG], "a") as log:
                print(host, file=log)
        raise ConnectionRefusedError(f"tests may reach loopback only, not {host}")


def install():
    sys.addaudithook(audit)
