"""An S3 server on loopback: moto, behind a layer that can refuse, throttle or cut a request."""

import logging
import threading
from urllib.parse import parse_qs, quote

from moto.core import DEFAULT_ACCOUNT_ID
from moto.s3.models import s3_backends
from moto.server import create_backend_app
from pyarrow import fs
from werkzeug.serving import make_server

KEY, SECRET, REGION = "made-up-key", "made/up+secret", "us-east-1"
_REFUSALS = {
    "denied": ("403 Forbidden", "AccessDenied"),
    "throttled": ("503 Slow Down", "SlowDown"),
}


class Server:
    """Refuses to list a prefix with `denied` or `throttled` in it, and cuts a key with `cut`."""

    def __init__(self):
        logging.getLogger("werkzeug").setLevel(logging.CRITICAL)
        self._moto = create_backend_app("s3")
        self._backend = s3_backends[DEFAULT_ACCOUNT_ID]["aws"]
        self._server = make_server("127.0.0.1", 0, self._answer, threaded=True)
        threading.Thread(target=self._server.serve_forever, daemon=True).start()
        self.endpoint = f"127.0.0.1:{self._server.server_port}"
        # The parameters of each listing.
        self.listings = []

    def stop(self):
        self._server.shutdown()

    def filesystem(self):
        return fs.S3FileSystem(
            access_key=KEY,
            secret_key=SECRET,
            region=REGION,
            scheme="http",
            endpoint_override=self.endpoint,
            retry_strategy=fs.AwsStandardS3RetryStrategy(max_attempts=1),
        )

    def uri(self, path, *, secret=None, more=""):
        query = f"region={REGION}&scheme=http&endpoint_override={self.endpoint}{more}"
        return f"s3://{KEY}:{secret or quote(SECRET, '')}@{path}?{query}"

    def fill(self, bucket, objects):
        self._backend.create_bucket(bucket, REGION)
        for key, content in objects.items():
            self._backend.put_object(bucket, key, content)

    def files(self, bucket):
        keys = self._backend.get_bucket(bucket).keys
        return {key: keys[key].value for key in sorted(keys) if not key.endswith("/")}

    def _answer(self, request, start_response):
        parameters = {name: value for name, [value] in parse_qs(request["QUERY_STRING"]).items()}
        if "list-type" in parameters:
            self.listings.append(parameters)
            for word, (status, code) in _REFUSALS.items():
                if word in parameters.get("prefix", ""):
                    body = f"<Error><Code>{code}</Code><Message>{code}</Message></Error>".encode()
                    start_response(status, [("Content-Length", str(len(body)))])
                    return [body]
        body = self._moto(request, start_response)
        if request["REQUEST_METHOD"] == "GET" and "/cut" in request["PATH_INFO"]:
            # The headers promise all of it, and this server closes after each answer.
            content = b"".join(body)
            is_first = request.get("HTTP_RANGE", "bytes=0-").startswith("bytes=0-")
            return [content if is_first else content[: len(content) // 2]]
        return body
