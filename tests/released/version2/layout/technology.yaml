# A made-up four-metal process for floorplans. Lengths are in µm, and layers are [layer, datatype].
name: generic
grid: 0.005
gate_area: 12          # µm² of one two-input multiplexer, without the room for its wires
outlines: {boundary: [235, 0], pe: [100, 0], switch: [101, 0], text: [102, 0]}

# From the bottom up: horizontal, vertical, horizontal, vertical.
metals:
  - {name: metal1, drawing: [10, 0], pin: [10, 2], label: [10, 5], width: 0.2, spacing: 0.2}
  - {name: metal2, drawing: [20, 0], pin: [20, 2], label: [20, 5], width: 0.2, spacing: 0.2}
  - {name: metal3, drawing: [30, 0], pin: [30, 2], label: [30, 5], width: 0.3, spacing: 0.3}
  - {name: metal4, drawing: [40, 0], pin: [40, 2], label: [40, 5], width: 0.3, spacing: 0.3}

# One between each two metals. `below` and `above` are enclosures: [across, along] the wire.
vias:
  - {name: via1, drawing: [15, 0], size: 0.2, spacing: 0.2, below: [0.05, 0.05], above: [0.05, 0.05]}
  - {name: via2, drawing: [25, 0], size: 0.2, spacing: 0.2, below: [0.05, 0.05], above: [0.05, 0.05]}
  - {name: via3, drawing: [35, 0], size: 0.2, spacing: 0.2, below: [0.05, 0.05], above: [0.05, 0.05]}
