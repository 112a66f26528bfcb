"""The fabric's test at the pins of `<name>_fabric`: its patterns, and a bench that applies them."""

from collections.abc import Iterator

from diogenes.common.outputs import Files
from diogenes.common.resources import Templates
from diogenes.dft.links.cells import host_groups, site_groups
from diogenes.dft.links.plan import FLUSH, FabricTest, packed

PATTERNS = "fabric_patterns.txt"


def pattern_files(test: FabricTest, templates: Templates) -> Files:
    fabric = test.fabric
    bench = templates.render(
        "dft/fabric_test_tb.v.j2",
        fabric=fabric,
        site=site_groups(fabric),
        host=host_groups(fabric),
        flush=FLUSH,
        file=PATTERNS,
    )
    return {
        f"test/{PATTERNS}": "".join(_lines(test)),
        f"test/{fabric.name}_fabric_test_tb.v": bench,
    }


def _lines(test: FabricTest) -> Iterator[str]:
    for configuration in test.configurations:
        yield f"load {int(test.bitstream(configuration), 2):x}\n"
        for p in test.patterns(configuration):
            words = (
                packed(p.sent, p.host_sent),
                packed(p.received, p.host_received),
                packed(p.active),
            )
            yield f"apply {' '.join(f'{word:x}' for word in words)}\n"
    yield "end\n"
