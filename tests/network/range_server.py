"""A loopback registry that serves parts of its files, rightly or in one of the ways that servers get it wrong."""

import re

from tests.support.registry import Registry, Reply, _Handler


class RangeRegistry(Registry):
    """`style` names a function of this module. `sent` counts the bytes of all bodies, even if a client hangs up."""

    def __init__(self, style="exact", **options):
        super().__init__(**options)
        self.RequestHandlerClass = _RangeHandler
        self.style = style
        self.sent = 0

    @property
    def ranges(self):
        """The Range header of each request for an archive, or None where it had none."""
        archives = [each for each in self.requests if each.path.endswith((".zip", ".whl", ".jar", ".nupkg"))]
        return [each.headers.get("Range") for each in archives]


class _RangeHandler(_Handler):
    def reply(self):
        reply = super().reply()
        asked = re.fullmatch(r"bytes=(\d*)-(\d*)", self.headers.get("Range", ""))
        if asked and reply.status == 200:
            size = len(reply.body)
            if asked[1]:
                first, last = int(asked[1]), min(int(asked[2] or size), size - 1)
            else:
                first, last = max(0, size - int(asked[2])), size - 1
            reply = STYLES[self.server.style](reply.body, first, last, is_suffix=not asked[1])
        self.server.sent += len(reply.body)
        return reply


def exact(data, first, last, is_suffix=False):
    if first > last:
        return Reply(416)
    return Reply(206, data[first : last + 1], (("Content-Range", f"bytes {first}-{last}/{len(data)}"),))


def rejects_suffixes(data, first, last, is_suffix):
    return Reply(501) if is_suffix else exact(data, first, last)


def ignores_suffixes(data, first, last, is_suffix):
    return Reply(200, data, (("Accept-Ranges", "bytes"),)) if is_suffix else exact(data, first, last)


def takes_a_suffix_for_a_start(data, first, last, is_suffix):
    return exact(data, 0, last - first) if is_suffix else exact(data, first, last)


def rounds_outwards(data, first, last, is_suffix):
    return exact(data, first - first % 4096, min(last + 100, len(data) - 1))


PARTS = (exact, rejects_suffixes, ignores_suffixes, takes_a_suffix_for_a_start, rounds_outwards)
NO_PARTS = {
    "ignores": lambda data, first, last, is_suffix: Reply(200, data),
    "only promises": lambda data, first, last, is_suffix: Reply(200, data, (("Accept-Ranges", "bytes"),)),
    "rejects": lambda data, first, last, is_suffix: Reply(416),
    "fails": lambda data, first, last, is_suffix: Reply(500),
    "no header": lambda data, first, last, is_suffix: exact(data, first, last)._replace(headers=()),
    "short": lambda data, first, last, is_suffix: exact(data, first, min(last, first + 99)),
    "cut off": lambda data, first, last, is_suffix: exact(data, first, last)._replace(body=b"x", length=99),
    "other bytes": lambda data, first, last, is_suffix: exact(data[1:] + b"x", first, last),
    "other bytes later": lambda data, first, last, is_suffix: exact(
        data if is_suffix else bytes(len(data)), first, last
    ),
    "other size later": lambda data, first, last, is_suffix: exact(data if is_suffix else data + b"x", first, last),
    "only suffixes": lambda data, first, last, is_suffix: exact(data, first, last) if is_suffix else Reply(200, data),
}
STYLES = {style.__name__: style for style in PARTS} | NO_PARTS
