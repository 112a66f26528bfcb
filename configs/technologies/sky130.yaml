# SkyWater's SKY130 with its high-density cells. Lengths are in µm, areas in µm².
name: sky130
grid: 0.005
gate_area: 11.26       # of one two-input multiplexer, for logic that is not laid out
outlines: {boundary: [235, 4], pe: [237, 0], switch: [235, 4], text: [83, 44]}

# A metal's resistance is in ohms per square, and a via's in ohms. Capacitance is in fF per µm², and
# per µm of one edge by the distance to the next wire. `antenna` has points of a line: the diffusion
# area on a net, and how many times its gates' area the sides of a metal, or the cuts of a via, may
# then have. `wide` gives the spacing of metal over a width, and `track` the pitch and offset of pins.
metals:
  - {name: met1, drawing: [68, 20], pin: [68, 16], label: [68, 5], width: 0.14, spacing: 0.14, area: 0.083,
     thickness: 0.35, resistance: 0.125, area_capacitance: 0.114,
     edge_capacitance: {0.14: 0.103, 0.21: 0.099, 0.42: 0.076, 0.84: 0.062, 1.54: 0.059},
     wide: [[3, 0.28]], track: [0.34, 0.17], antenna: [[0, 400], [0.0125, 400], [0.0225, 2609], [22.5, 11600]]}
  - {name: met2, drawing: [69, 20], pin: [69, 16], label: [69, 5], width: 0.14, spacing: 0.14, area: 0.0676,
     thickness: 0.35, resistance: 0.125, area_capacitance: 0.128,
     edge_capacitance: {0.14: 0.103, 0.21: 0.099, 0.42: 0.077, 0.84: 0.064, 1.54: 0.061},
     wide: [[3, 0.28]], track: [0.46, 0.23], antenna: [[0, 400], [0.0125, 400], [0.0225, 2609], [22.5, 11600]]}
  - {name: met3, drawing: [70, 20], pin: [70, 16], label: [70, 5], width: 0.3, spacing: 0.3, area: 0.24,
     thickness: 0.8, resistance: 0.047, area_capacitance: 0.082,
     edge_capacitance: {0.3: 0.105, 0.6: 0.083, 1.0: 0.070, 2.1: 0.061},
     wide: [[3, 0.4]], track: [0.68, 0.34], antenna: [[0, 400], [0.0125, 400], [0.0225, 2609], [22.5, 11600]]}
  - {name: met4, drawing: [71, 20], pin: [71, 16], label: [71, 5], width: 0.3, spacing: 0.3, area: 0.24,
     thickness: 0.8, resistance: 0.047, area_capacitance: 0.089,
     edge_capacitance: {0.3: 0.105, 0.6: 0.084, 1.0: 0.071, 2.1: 0.063},
     wide: [[3, 0.4]], track: [0.92, 0.46], antenna: [[0, 400], [0.0125, 400], [0.0225, 2609], [22.5, 11600]]}
  - {name: met5, drawing: [72, 20], pin: [72, 16], label: [72, 5], width: 1.6, spacing: 1.6, area: 4,
     thickness: 1.2, resistance: 0.0285, area_capacitance: 0.068,
     edge_capacitance: {1.6: 0.089, 2.4: 0.079, 4.8: 0.074},
     track: [3.4, 1.7], antenna: [[0, 400], [0.0125, 400], [0.0225, 2609], [22.5, 11600]]}

vias:
  - {name: via, drawing: [68, 44], size: 0.15, spacing: 0.17, below: [0.055, 0.085], above: [0.055, 0.085],
     resistance: 4.5, antenna: [[0, 6], [0.0125, 6], [0.0225, 6.81], [22.5, 816]]}
  - {name: via2, drawing: [69, 44], size: 0.2, spacing: 0.2, below: [0.04, 0.085], above: [0.065, 0.065],
     resistance: 3.41, antenna: [[0, 6], [0.0125, 6], [0.0225, 6.81], [22.5, 816]]}
  - {name: via3, drawing: [70, 44], size: 0.2, spacing: 0.2, below: [0.06, 0.09], above: [0.065, 0.065],
     resistance: 3.41, antenna: [[0, 6], [0.0125, 6], [0.0225, 6.81], [22.5, 816]]}
  - {name: via4, drawing: [71, 44], size: 0.8, spacing: 0.8, below: [0.19, 0.19], above: [0.31, 0.31],
     resistance: 0.38, antenna: [[0, 6], [0.0125, 6], [0.0225, 6.81], [22.5, 816]]}

cells:
  site: [0.46, 2.72]
  tracks: [0.17, 0.51, 0.85, 1.19, 1.53, 1.87, 2.21, 2.55]  # their heights in a row
  rail_width: 0.48
  strap_width: 1.6
  tap_distance: 28
  well_spacing: 1.7                # between rows of cells that do not abut
  pin_layer: {name: li1, drawing: [67, 20], pin: [67, 16], label: [67, 5], width: 0.17, spacing: 0.17, area: 0.0561,
              thickness: 0.1, resistance: 12.2,
              antenna: [[0, 75], [0.0125, 75], [0.0225, 85.125], [22.5, 10200]]}
  contact: {name: mcon, drawing: [67, 44], size: 0.17, spacing: 0.19, below: [0, 0], above: [0.03, 0.06],
            resistance: 9.3, antenna: [[0, 3], [0.0125, 3], [0.0225, 3.405], [22.5, 408]]}
  devices: {gate: [66, 20], diffusion: [65, 20], contact: [66, 44]}  # to measure antennas
  power: [VPWR, VPB]               # the rail's pin, then the well's
  ground: [VGND, VNB]

  prefix: sky130_fd_sc_hd__
  tap: tapvpwrvgnd_1
  fill: fill_1
  gates:                           # the inputs in order, then the output
    zero: {cell: conb_1, pins: [LO]}
    buf: {cell: buf_1, pins: [A, X]}
    not: {cell: inv_1, pins: [A, Y]}
    and2: {cell: and2_1, pins: [A, B, X]}
    or2: {cell: or2_1, pins: [A, B, X]}
    mux2: {cell: mux2_1, pins: [A0, A1, S, X]}
    dff: {cell: dfrtp_1, pins: [CLK, D, RESET_B, Q]}
    # The rest are optional, and make the layout smaller and faster.
    nand2: {cell: nand2_1, pins: [A, B, Y]}
    nand3: {cell: nand3_1, pins: [A, B, C, Y]}
    nand4: {cell: nand4_1, pins: [A, B, C, D, Y]}
    nor2: {cell: nor2_1, pins: [A, B, Y]}
    xor2: {cell: xor2_1, pins: [A, B, X]}
    xnor2: {cell: xnor2_1, pins: [A, B, Y]}
    aoi21: {cell: a21oi_1, pins: [A1, A2, B1, Y]}
    oai21: {cell: o21ai_1, pins: [A1, A2, B1, Y]}
    aoi22: {cell: a22oi_1, pins: [B1, B2, A1, A2, Y]}  # the quicker pair first
    oai22: {cell: o22ai_1, pins: [B2, B1, A2, A1, Y]}
    flop: {cell: dfxtp_1, pins: [CLK, D, Q]}
    delay: {cell: dlygate4sd3_1, pins: [A, X]}
  diode: {cell: diode_2, pins: [DIODE]}
  diode_area: 0.4347               # of its diffusion, where its LEF does not say
  decaps: [decap_3, decap_4, decap_6, decap_8, decap_12]

  # Drivers are listed by the most inputs that each should drive.
  wire_per_input: 11               # the wire that loads a gate as much as one input
  reach: 620                       # the longest stretch of a link without a repeater
  clock_buffer: {cell: buf_8, pins: [A, X]}
  drivers:                         # these only keep the slew within bounds
    12: {cell: buf_1, pins: [A, X]}
    40: {cell: buf_2, pins: [A, X]}
    128: {cell: buf_4, pins: [A, X]}
    256: {cell: buf_8, pins: [A, X]}
  fast:                            # for the links
    not:
      20: {cell: inv_2, pins: [A, Y]}
      70: {cell: inv_4, pins: [A, Y]}
    nand2:
      8: {cell: nand2_1, pins: [A, B, Y]}
      24: {cell: nand2_2, pins: [A, B, Y]}
      70: {cell: nand2_4, pins: [A, B, Y]}
    buf:
      24: {cell: buf_2, pins: [A, X]}
      36: {cell: buf_4, pins: [A, X]}
      110: {cell: buf_6, pins: [A, X]}
      200: {cell: buf_8, pins: [A, X]}

  install: set PDK_ROOT, or in a clone of Diogenes run pip install '.[sky130]'
  defines: [FUNCTIONAL, UNIT_DELAY=]
  sources:                         # the first that has the files is used
    - environment: PDK_ROOT
      folder: sky130A/libs.ref/sky130_fd_sc_hd
      gds: gds/sky130_fd_sc_hd.gds
      lef: lef/sky130_fd_sc_hd.lef
      spice: spice/sky130_fd_sc_hd.spice
      verilog: [verilog/primitives.v, verilog/sky130_fd_sc_hd.v]
    - package: sky130
      folder: src/sky130_fd_sc_hd/cells
      gds: "*/{cell}.gds"
      lef: "*/{cell}.lef"
      spice: "*/{cell}.spice"
      verilog: ["*/{cell}.functional.v"]
  liberty:                         # the first that has the files is used
    - environment: PDK_ROOT
      folder: sky130A/libs.ref/sky130_fd_sc_hd/lib
      typical: sky130_fd_sc_hd__tt_025C_1v80.lib
      slow: sky130_fd_sc_hd__ss_100C_1v60.lib
      fast: sky130_fd_sc_hd__ff_n40C_1v95.lib
    - {shipped: true, folder: sky130, typical: typical.lib, slow: slow.lib, fast: fast.lib}
