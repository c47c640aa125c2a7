import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest


@pytest.fixture
def local_service():
    """Starts a web server on this machine. `answer` turns a body into a media type and a body."""
    servers = []

    def start(answer):
        requests = []

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                requests.append(self.rfile.read(int(self.headers.get("Content-Length", 0))))
                media_type, body = answer(requests[-1])
                self.send_response(200)
                self.send_header("Content-Type", media_type)
                self.end_headers()
                self.wfile.write(body)

            do_GET = do_POST

        servers.append(server := HTTPServer(("127.0.0.1", 0), Handler))
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        return SimpleNamespace(url=f"http://127.0.0.1:{server.server_port}/", requests=requests)

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()
