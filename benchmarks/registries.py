"""Measures registry look-ups: a cold check beside asking one by one, a warm check, a throttle, and no network.

Usage: python benchmarks/registries.py

The registry is on loopback and waits 50 ms before each answer. One by one means the cold run's own requests, in turn
on one kept-alive connection.
"""

from __future__ import annotations

import http.client
import socket
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.network.test_good_client import Throttling
from tests.support import Project, samples
from tests.support.registry import Registry, Reply

DELAY = 0.05
CRATES = "registry+https://github.com/rust-lang/crates.io-index"


def make_project(folder: str, each: int, registry: Registry) -> Project:
    """npm, Cargo and Poetry lockfiles with `each` packages and no licenses."""
    names = [f"zq-{number}" for number in range(each)]
    for name in names:
        for add in (registry.add_npm, registry.add_crate, registry.add_wheel):
            add(f"{name}@1.0.0", "MIT OR Apache-2.0")
    entries = [f'[[package]]\nname = "{name}"\nversion = "1.0.0"\n' for name in names]
    cargo = "version = 4\n" + "".join(f'{entry}source = "{CRATES}"\n' for entry in entries)
    poetry = "".join(f'{entry}groups = ["main"]\n' for entry in entries) + '[metadata]\nlock-version = "2.1"\n'
    npm = samples.npm({f"{name}@1.0.0": None for name in names})
    return Project(folder).write(npm | {"Cargo.lock": cargo, "poetry.lock": poetry})


def check(project: Project, environment: dict[str, str], exit_code: int, *flags: str) -> float:
    started = time.perf_counter()
    done = project.licet("check", *flags, env=environment | {"LICET_CACHE_DIR": str(project.home / "store")})
    if done.returncode != exit_code:
        sys.exit(done.stdout + done.stderr)
    return time.perf_counter() - started


def one_by_one(host: str, paths: list[str]) -> float:
    connection = http.client.HTTPConnection(host)
    started = time.perf_counter()
    for path in paths:
        connection.request("GET", path)
        connection.getresponse().read()
    return time.perf_counter() - started


def look_ups() -> None:
    with tempfile.TemporaryDirectory() as folder, Registry(delay=DELAY) as registry:
        project = make_project(folder, 200, registry)
        cold = check(project, registry.environment(), 0)
        paths = registry.asked
        warm = check(project, registry.environment(), 0)
        again = len(registry.asked) - len(paths)
        serial = one_by_one(registry.host, paths)
    print(f"600 packages, {DELAY * 1000:.0f} ms a request")
    print(f"  one by one: {serial:5.2f} s")
    print(f"  cold check: {cold:5.2f} s, {len(paths)} requests, {cold / serial:.3f} of one by one")
    print(f"  warm check: {warm:5.2f} s, {again} requests, {warm / serial:.3f} of one by one")


def verification() -> None:
    print("600 packages under --verify")
    with tempfile.TemporaryDirectory() as folder, Registry(delay=DELAY) as registry:
        project = make_project(folder, 200, registry)
        for store in ("cold", "warm"):
            registry.requests.clear()
            seconds = check(project, registry.environment(), 0, "--verify")
            print(f"  {store} store: {seconds:5.2f} s, {len(registry.asked)} requests")


def throttle() -> None:
    with tempfile.TemporaryDirectory() as folder, Registry() as registry:
        project = make_project(folder, 100, registry)
        registry.pages = pages = Throttling(registry.pages, Reply(429), seconds=3)
        seconds = check(project, registry.environment(), 0)
    print(f"300 packages, 429 for 3 s: all resolved after {seconds:.2f} s, {pages.refused} requests refused")


def no_network() -> None:
    print("1,002 packages on three registries that cannot be reached")
    for kind in ("closed", "silent"):
        with tempfile.TemporaryDirectory() as folder, Registry() as registry:
            project = make_project(folder, 334, registry)
            ports = {name: socket.socket() for name in registry.environment()}
            for port in ports.values():
                port.bind(("127.0.0.1", 0))
                if kind == "silent":
                    port.listen()
            addresses = {name: f"http://127.0.0.1:{port.getsockname()[1]}/" for name, port in ports.items()}
            print(f"  {kind} ports: exit 2 after {check(project, addresses, 2):.2f} s")
            for port in ports.values():
                port.close()


if __name__ == "__main__":
    look_ups()
    verification()
    throttle()
    no_network()
