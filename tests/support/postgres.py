"""A throwaway PostgreSQL on loopback, from Debian's binaries. The benchmark uses it too."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import psycopg


def binaries():
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: int(path.parts[-3]))
    initdb = found[-1] if found else shutil.which("initdb")
    return Path(initdb).resolve().parent if initdb else None


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Server:
    def __init__(self, folder):
        self.folder, self.port, self._numbers = folder, free_port(), count(1)
        self.user = "nobody" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root

    def tool(self, name, *arguments):
        command = [binaries() / name, "-D", self.folder / "data", *arguments]
        subprocess.run(command, user=self.user, cwd=self.folder, check=True, capture_output=True)

    def url(self, name="postgres"):
        return f"postgresql://gascap@127.0.0.1:{self.port}/{name}"

    def execute(self, statement):
        with psycopg.connect(self.url(), autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def new_database(self):
        name = f"ledger{next(self._numbers)}"
        self.execute(f"CREATE DATABASE {name}")
        return self.url(name)


@contextmanager
def running(*settings):
    with tempfile.TemporaryDirectory() as folder:
        server = Server(Path(folder))
        if server.user:
            shutil.chown(folder, server.user)
        server.tool("initdb", "-U", "gascap", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync")
        options = (f"port={server.port}", "listen_addresses=127.0.0.1", "unix_socket_directories=", *settings)
        server.tool("pg_ctl", "-w", "-l", "log", "-o", " ".join(f"-c {each}" for each in options), "start")
        try:
            yield server
        finally:
            server.tool("pg_ctl", "-w", "-m", "immediate", "stop")
