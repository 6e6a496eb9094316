import re
import subprocess
from contextlib import contextmanager


@contextmanager
def serving(command, workspace, port=0, **options):
    """Start a server on a free loopback port, and give its address."""
    line = [*command, "--port", str(port), "--workspace", str(workspace), "--no-browser"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True, **options) as server:
        try:
            yield re.findall(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
        finally:
            server.terminate()
