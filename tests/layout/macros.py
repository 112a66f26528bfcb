"""A PE's macro, as a user would give it."""

import gdstk

from tests.layout.layouts import lef_macro

LAYERS = {
    "generic": {"metal": [(10, 0), (20, 0), (30, 0), (40, 0)]},
    "sky130": {"met": [(68, 20), (69, 20), (70, 20), (71, 20)]},
}
BUSES = [f"{way}[{bit}]" for way in ("tx", "rx") for bit in range(4)]


def write_macro(folder, names, technology, size=(30, 20), taken=0):
    """It has pins on all four edges, and is stored in other units than the layout's.

    Its lowest metals are `taken` inside the pins, and the gates of its inputs are small.
    """
    ((prefix, layers),), (width, height) = LAYERS[technology].items(), size
    library, pins = gdstk.Library(unit=1e-9, precision=1e-9), {}
    cell = library.new_cell("my_pe")

    def drawn(metal, box):
        cell.add(gdstk.rectangle(box[:2], box[2:], *layers[metal]).scale(1000))
        return f"{prefix}{metal + 1}", box

    for number, name in enumerate(names):
        at = 2 + number // 4 * 1.5
        pins[name] = drawn(
            *[
                (1, (at, 0, at + 0.3, 1)),
                (1, (at, height - 1, at + 0.3, height)),
                (2, (0, at, 1, at + 0.3)),
                (0, (width - 1, at, width, at + 0.3)),
            ][number % 4]
        )
    if technology == "sky130":  # one supply for a stripe, and one that needs a wire
        pins |= {"VPWR": drawn(3, (10, 2, 11.6, 18)), "VGND": drawn(0, (0, 17, 3, 17.48))}
    for metal in range(taken):
        drawn(metal, (4, 2, width - 2, height - 2))
    library.write_gds(folder / "pe.gds")
    lef = lef_macro("my_pe", size, pins)
    for name in (name for name in names if taken and name.startswith("rx")):
        lef = lef.replace(f"PIN {name}\n", f"PIN {name}\nANTENNAGATEAREA 0.126 ;\n")
    (folder / "pe.lef").write_text(lef)
    return {"gds": folder / "pe.gds", "lef": folder / "pe.lef"}
