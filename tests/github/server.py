"""A GitHub on loopback. It holds each request to GitHub's OpenAPI description, and to the limits given in prose."""

import base64
import json
import os
import re
import subprocess
import threading
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import jsonschema

from tests.github import schemas

REPOSITORY = "acme/shop"
TOKEN = "loopback-token"
GIT_CREDENTIALS = base64.b64encode(f"x-access-token:{TOKEN}".encode()).decode()
BOT = "github-actions[bot]"
PREFIX = "/api/v3"  # as on Enterprise Server
REPO = "/repos/{owner}/{repo}"
FORBIDDEN = (403, {"message": "Resource not accessible by integration"})
NOT_FOUND = (404, {"message": "Not Found"})


@dataclass
class Fault:
    """Answers the first `times` requests that match "METHOD path". If `carried_out`, only the reply is lost."""

    request: str
    status: int
    times: int = 1
    carried_out: bool = False
    headers: dict = field(default_factory=dict)
    body: object = field(default_factory=lambda: {"message": "Server Error"})


class GitHub(ThreadingHTTPServer):
    def __init__(self, origin):
        super().__init__(("127.0.0.1", 0), Handler)
        self.server_url = f"http://127.0.0.1:{self.server_port}"
        self.url = self.server_url + PREFIX
        self.git_url = f"{self.server_url}/{REPOSITORY}"  # a private repository: git needs the token
        self.origin = origin
        self.account = BOT
        self.read_only = False
        self.faults, self.requests, self.invalid, self.check_runs, self.comments = [], [], [], [], []
        self.fetches, self.reviews = [], []
        self.teams = {}  # the logins of each "organization/team" that the token may read
        self.pull_request = None  # as the API describes it
        self.routes = {
            ("GET", REPO + "/pulls/{pull_number}"): lambda number, **_: (200, self.pull_request),
            ("GET", REPO + "/pulls/{pull_number}/reviews"): self.list_reviews,
            ("GET", REPO + "/commits/{commit_sha}/pulls"): lambda sha, **_: (200, [self.pull_request]),
            ("GET", "/orgs/{org}/teams/{team_slug}/members"): self.list_members,
            ("POST", REPO + "/check-runs"): self.create_check_run,
            ("PATCH", REPO + "/check-runs/{check_run_id}"): self.update_check_run,
            ("GET", REPO + "/check-runs/{check_run_id}"): lambda number, **_: (200, self.describe_run(int(number))),
            ("GET", REPO + "/commits/{ref}/check-runs"): self.list_check_runs,
            ("GET", REPO + "/issues/{issue_number}/comments"): self.list_comments,
            ("POST", REPO + "/issues/{issue_number}/comments"): lambda _, body, query: self.save_comment(None, body),
            ("PATCH", REPO + "/issues/comments/{comment_id}"): lambda at, body, query: self.save_comment(at, body),
            ("GET", REPO + "/git/commits/{commit_sha}"): self.get_commit,
            ("GET", REPO + "/git/trees/{tree_sha}"): self.get_tree,
            ("GET", REPO + "/git/blobs/{file_sha}"): self.get_blob,
            ("GET", REPO + "/compare/{basehead}"): self.compare,
            ("GET", "/user"): lambda **_: FORBIDDEN if "[bot]" in self.account else (200, {"login": self.account}),
        }
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def answer(self, method, path, query, body):
        self.requests.append(f"{method} {path}")
        fault = next((f for f in self.faults if f.times and re.search(f.request, self.requests[-1])), None)
        if not fault:
            return self.route(method, path, query, body)
        fault.times -= 1
        if fault.carried_out:
            self.route(method, path, query, body)
        return fault.status, fault.body, fault.headers

    def route(self, method, path, query, body):
        if path == "/api/graphql":
            return 200, {"data": {"viewer": {"login": self.account}}}
        for (verb, template), serve in self.routes.items():
            pattern = re.sub(r"\{\w+\}", "([^/]+)", PREFIX + template.replace("{owner}/{repo}", REPOSITORY))
            if verb == method and (match := re.fullmatch(pattern, path)):
                if problems := list(violations(method, template, query, body)):
                    self.invalid += problems
                    return 422, {"message": "Validation Failed"}
                if self.read_only and method != "GET":
                    return FORBIDDEN
                try:
                    return serve(*match.groups(), body=body, query=query)
                except subprocess.CalledProcessError:
                    return NOT_FOUND
        self.invalid.append(f"no such operation: {method} {path}")
        return NOT_FOUND

    def create_check_run(self, body, query):
        self.check_runs.append({"annotations": []})
        return 201, self.update_check_run(len(self.check_runs), body, query)[1]

    def update_check_run(self, number, body, query):
        run = self.check_runs[int(number) - 1]
        run["annotations"] += body["output"].pop("annotations", [])
        run.update(body)
        return 200, self.describe_run(int(number))

    def describe_run(self, number):
        run = self.check_runs[number - 1]
        output = run["output"] | {"annotations_count": len(run["annotations"])}
        url = f"{self.url}/repos/{REPOSITORY}/check-runs/{number}"
        return {"id": number, "url": url, "external_id": run["external_id"], "output": output}

    def list_check_runs(self, ref, body, query):
        runs = [self.describe_run(n) for n, run in enumerate(self.check_runs, 1) if run["head_sha"] == ref]
        return 200, {"total_count": len(runs), "check_runs": runs}

    def add_comment(self, login, text):
        number = len(self.comments) + 1
        url = f"{self.url}/repos/{REPOSITORY}/issues/comments/{number}"
        self.comments.append({"id": number, "url": url, "body": text, "user": {"login": login}})
        return self.comments[-1]

    def save_comment(self, number, body):
        if number is None:
            return 201, self.add_comment(self.account, body["body"])
        self.comments[int(number) - 1].update(body)
        return 200, self.comments[int(number) - 1]

    def list_comments(self, number, body, query):
        return self.page_of(self.comments, f"/repos/{REPOSITORY}/issues/{number}/comments", query)

    def add_review(self, login, state, commit):
        review = {"id": len(self.reviews) + 1, "user": {"login": login}, "state": state, "commit_id": commit}
        self.reviews.append(review)
        return review

    def list_reviews(self, number, body, query):
        return self.page_of(self.reviews, f"/repos/{REPOSITORY}/pulls/{number}/reviews", query)

    def list_members(self, organization, team, body, query):
        if f"{organization}/{team}" not in self.teams:
            return NOT_FOUND
        members = [{"login": login} for login in self.teams[f"{organization}/{team}"]]
        return self.page_of(members, f"/orgs/{organization}/teams/{team}/members", query)

    def page_of(self, items, path, query):
        size, page = int(query.get("per_page", 30)), int(query.get("page", 1))
        following = f"{self.url}{path}?per_page={size}&page={page + 1}"
        headers = {"Link": f'<{following}>; rel="next"'} if page * size < len(items) else {}
        return 200, items[(page - 1) * size : page * size], headers

    def serve_git(self, method, address, headers, sent):
        """Answers through git's own HTTP backend. Like GitHub, it refuses two Authorization headers."""
        given = [value.split()[-1] for value in headers.get_all("Authorization", [])]
        if given != [GIT_CREDENTIALS]:
            return 401, b"", {"WWW-Authenticate": 'Basic realm="GitHub"'}
        if method == "GET":
            self.fetches.append(address.path)
        variables = {
            "PATH": os.environ["PATH"],
            "GIT_PROJECT_ROOT": str(self.origin / ".git"),
            "GIT_HTTP_EXPORT_ALL": "1",
            "GIT_PROTOCOL": headers.get("Git-Protocol", ""),
            "REQUEST_METHOD": method,
            "PATH_INFO": address.path.removeprefix(f"/{REPOSITORY}"),
            "QUERY_STRING": address.query,
            "CONTENT_TYPE": headers.get("Content-Type", ""),
            "HTTP_CONTENT_ENCODING": headers.get("Content-Encoding", ""),
        }
        output = subprocess.run(["git", "http-backend"], env=variables, input=sent, capture_output=True).stdout
        head, _, reply = output.partition(b"\r\n\r\n")
        return 200, reply, dict(line.split(": ", 1) for line in head.decode().splitlines())

    def get_commit(self, sha, body, query):
        parents = self.git("rev-parse", f"{sha}^@").decode().split()
        return 200, {"sha": sha, "parents": [{"sha": parent} for parent in parents]}

    def get_tree(self, sha, body, query):
        rows = [row.split(None, 4) for row in self.git("ls-tree", "-r", "-l", sha).decode().splitlines()]
        files = [{"mode": m, "type": t, "sha": s, "size": int(size), "path": path} for m, t, s, size, path in rows]
        return 200, {"sha": sha, "tree": files, "truncated": False}

    def get_blob(self, sha, body, query):
        content = base64.encodebytes(self.git("cat-file", "blob", sha)).decode()
        return 200, {"sha": sha, "encoding": "base64", "content": content}

    def compare(self, commits, body, query):
        return 200, {"merge_base_commit": {"sha": self.git("merge-base", *commits.split("...")).decode().strip()}}

    def git(self, *arguments):
        return subprocess.run(["git", *arguments], cwd=self.origin, capture_output=True, check=True).stdout


def violations(method, template, query, body):
    document = schemas.openapi()
    operation = document["paths"][template][method.lower()]
    shared = document["components"]["parameters"]
    parameters = [shared[p["$ref"].rpartition("/")[2]] if "$ref" in p else p for p in operation.get("parameters", [])]
    known = {parameter["name"] for parameter in parameters}
    yield from (f"unknown parameter {name}" for name in query.keys() - known)
    if body is None:
        return
    schema = operation["requestBody"]["content"]["application/json"]["schema"]
    validator = jsonschema.Draft4Validator(schema | {"components": document["components"]})
    yield from (error.message[:300] for error in validator.iter_errors(body))
    yield from (f"unknown field {name}" for name in body.keys() - schema["properties"].keys())

    output = body.get("output", {})
    sizes = [
        ("comment", len(body.get("body", "")), 65_536),
        ("summary", len(output.get("summary", "").encode()), 65_535),
    ]
    for note in output.get("annotations", []):
        sizes += [("title", len(note["title"]), 255), ("message", len(note["message"].encode()), 64_000)]
    yield from (f"the {name} is {size} long" for name, size, limit in sizes if size > limit)


class Handler(BaseHTTPRequestHandler):
    def serve(self):
        address = urlsplit(self.path)
        sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if address.path.startswith(f"/{REPOSITORY}/"):
            status, reply, *headers = self.server.serve_git(self.command, address, self.headers, sent)
        elif self.headers["Authorization"] == f"token {TOKEN}":
            query, body = dict(parse_qsl(address.query)), json.loads(sent) if sent else None
            status, reply, *headers = self.server.answer(self.command, address.path, query, body)
        else:
            status, reply, headers = 401, {"message": "Bad credentials"}, []
        data = reply if isinstance(reply, bytes) else json.dumps(reply).encode()
        self.send_response(status)
        for name, value in {"Content-Length": len(data), **dict(*headers)}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(data)

    do_GET = do_POST = do_PATCH = serve

    def log_message(self, *_):
        pass
