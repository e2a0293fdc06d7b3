"""Real servers on loopback: git's HTTP backend, Verdaccio and pypiserver. None has an uplink."""

import os
import socket
import subprocess
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.support import tool
from tests.support.tools import npm_tool, python_tool


@contextmanager
def git_host(folder):
    """Serves the repositories in a folder, and yields `host:port`."""
    git = tool("git")

    class Backend(BaseHTTPRequestHandler):
        def do_GET(self):
            path, _, query = self.path.partition("?")
            variables = {
                "GIT_PROJECT_ROOT": str(folder),
                "GIT_HTTP_EXPORT_ALL": "1",
                "GIT_PROTOCOL": self.headers.get("Git-Protocol", ""),
                "REQUEST_METHOD": self.command,
                "PATH_INFO": path,
                "QUERY_STRING": query,
                "CONTENT_TYPE": self.headers.get("Content-Type", ""),
            }
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            command = [git, "-c", "uploadpack.allowFilter=true", "http-backend"]
            done = subprocess.run(command, input=body, env=os.environ | variables, capture_output=True)
            self.wfile.write(b"HTTP/1.0 200 OK\r\n" + done.stdout)

        do_POST = do_GET

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Backend) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"127.0.0.1:{server.server_port}"
        server.shutdown()


@contextmanager
def verdaccio(folder):
    """Only a user who has signed in may read or publish."""
    (folder / "config.yaml").write_text(
        "storage: ./storage\nauth: {htpasswd: {file: ./htpasswd}}\nuplinks: {}\nweb: {enable: false}\n"
        "packages: {'**': {access: $authenticated, publish: $authenticated}}\n"
    )
    program = npm_tool("verdaccio@6.8.0")
    with _listening(lambda port: [program, "--config", "config.yaml", "--listen", f"127.0.0.1:{port}"], folder) as host:
        yield host


@contextmanager
def pypiserver(folder):
    program = python_tool("pypiserver==2.4.0", "pypi-server")
    options = ["--interface", "127.0.0.1", "--disable-fallback", "--authenticate", ".", "--passwords", "."]
    with _listening(lambda port: [program, "run", "--port", str(port), *options, folder], folder) as host:
        yield host


@contextmanager
def _listening(command, folder):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    log = folder / "server.log"
    with log.open("wb") as output, subprocess.Popen(command(port), cwd=folder, stdout=output, stderr=output) as server:
        try:
            deadline = time.monotonic() + 90
            while not _accepts(port):
                assert server.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.05)
            yield f"127.0.0.1:{port}"
        finally:
            server.kill()


def _accepts(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
