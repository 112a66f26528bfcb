# A 4x4 systolic matrix multiplier. designs/systolic_tb.v runs it on a faulty die.
name: systolic
graph:
  family: mesh:4x4
  host_links:  # vertex, its port, the host's name for the link
    - ["0_0", west, row0]
    - ["1_0", west, row1]
    - ["2_0", west, row2]
    - ["3_0", west, row3]
    - ["0_0", north, column0]
    - ["0_1", north, column1]
    - ["0_2", north, column2]
    - ["0_3", north, column3]
array:
  bundles: auto
  spares: 3
  link_width: 16
  named_ports: true
  self_repair: true
pe:
  file: ../designs/mac_pe.v
  module: mac_pe
  parameters: {WIDTH: 16}
  clock: clk
  reset: rst_n
  broadcast: [drain]
  active: active
  ports:
    west: {rx: a_in, tx: sum}
    east: {tx: a_out, rx: sum_in}
    north: {rx: b_in}
    south: {tx: b_out}
