"""A PostgreSQL server of the tests' own, on loopback."""
import contextlib
import os
import secrets
import shutil
import socket
from pathlib import Path
from unittest import mock

from system.programs import open_folder, output


class Server:
    def __init__(self, folder, user):
        self.folder, self.user, self.password = folder, user, secrets.token_hex()
        self.programs = max(Path("/usr/lib/postgresql").glob("*/bin/initdb")).parent
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        (folder / "password").write_text(self.password)
        self.run("initdb", "-D", "data", "-U", "tester", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8",
                 "--no-locale", "--no-sync")

    def run(self, program, *arguments):
        plain = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}
        output(self.programs / program, *arguments, cwd=self.folder, env=plain, **self.user)

    def start(self, options="-c fsync=off -c autovacuum=off -c wal_level=minimal -c max_wal_senders=0"):
        self.run("pg_ctl", "-D", "data", "-l", "log", "start", "-o",
                 f"-p {self.port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c timezone=UTC {options}")

    def crash(self):
        self.run("pg_ctl", "-D", "data", "-m", "immediate", "stop")

    def log(self):
        return (self.folder / "log").read_text(errors="replace")


@contextlib.contextmanager
def running_server(*options):
    """Sets the environment so that every program reaches this server and no other. Unless it is given options, it is
    set up for speed, and keeps its thousands of small files in memory if there is room."""
    in_memory = not options and os.path.isdir("/dev/shm") and shutil.disk_usage("/dev/shm").free > 4e9
    others = {name: value for name, value in os.environ.items() if not name.startswith("PG")}
    with (open_folder("/dev/shm" if in_memory else None) as (folder, user),
          mock.patch.dict(os.environ, others, clear=True)):
        server = Server(folder, user)
        os.environ.update(PGHOST="127.0.0.1", PGPORT=str(server.port), PGUSER="tester", PGPASSWORD=server.password)
        server.start(*options)
        try:
            yield server
        finally:
            server.crash()
