"""A PE as Verilog, GDS and LEF, whose ports have unusual ranges."""

import gdstk

VERILOG = """module my_pe (
    input clk, on, input [0:1] a, input [2:1] b, output [0:1] y, output [2:1] z
);
    reg [1:0] p, q;
    always @(posedge clk) {p, q} <= {a, b};
    assign {y, z} = on ? {q, p} : 4'd0;
endmodule
"""
INPUTS, OUTPUTS = ["clk", "on", "a[0]", "a[1]", "b[1]", "b[2]"], ["y[0]", "y[1]", "z[1]", "z[2]"]
METALS = {
    "generic": {2: ("metal2", (20, 0))},
    "sky130": {2: ("met2", (69, 20)), 4: ("met4", (71, 20))},
}


def pe_config(folder, technology):
    """The `pe` and `layout` sections. The LEF has polygons, other brackets and a FOREIGN."""
    library, lef = gdstk.Library(), ""
    cell, metals = library.new_cell("my_pe"), METALS[technology]
    pins = [
        (pin, 2, (4 + 2.3 * number, 0, 4.3 + 2.3 * number, 2), "SIGNAL")
        for number, pin in enumerate(INPUTS + OUTPUTS)
    ]
    if 4 in metals:
        pins += [("vdd", 4, (10, 3, 11.6, 37), "POWER"), ("vss", 4, (20, 3, 21.6, 37), "GROUND")]
    for pin, metal, (x0, y0, x1, y1), use in pins:
        cell.add(gdstk.rectangle((x0, y0), (x1, y1), *metals[metal][1]))
        name = pin.replace("[", "<").replace("]", ">")
        way = "INPUT" if pin in INPUTS else "OUTPUT" if pin in OUTPUTS else "INOUT"
        area = {"INPUT": "ANTENNAGATEAREA 0.2 ;", "OUTPUT": "ANTENNADIFFAREA 0.4 ;"}.get(way, "")
        corners = " ".join(f"( {x:.3f} {y} )" for x, y in ((x0, y0), (x1, y0), (x1, y1), (x0, y1)))
        lef += f"PIN {name} DIRECTION {way} ; USE {use} ; {area}\n"
        lef += f"PORT LAYER {metals[metal][0]} ; POLYGON {corners} ; END END {name}\n"
    gds, abstract, verilog = (folder / f"{technology}.{kind}" for kind in ("gds", "lef", "v"))
    library.write_gds(gds)
    abstract.write_text(
        f'BUSBITCHARS "<>" ;\nMACRO pe FOREIGN my_pe ; SIZE 40 BY 40 ;\n{lef}END pe\n'
    )
    verilog.write_text(VERILOG)
    ports = {"0": {"tx": "y", "rx": "a"}, "1": {"tx": "z", "rx": "b"}}
    return {
        "pe": {"file": verilog, "module": "my_pe", "clock": "clk", "active": "on", "ports": ports},
        "layout": {"technology": technology, "pe_macro": {"gds": gds, "lef": abstract}},
    }
