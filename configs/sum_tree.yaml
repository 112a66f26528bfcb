# A tree of 15 PEs that sums. designs/sum_tree_tb.v runs it on a faulty die.
name: sum_tree
graph:
  family: tree:2x4
  host_links: [["0", parent, root]]
array: {bundles: auto, spares: 3, link_width: 16, named_ports: true, self_repair: true}
pe:
  file: ../designs/sum_pe.v
  module: sum_pe
  clock: clk
  reset: rst_n
  index: index
  ports:
    parent: {rx: command, tx: sum}
    left: {tx: left_command, rx: left_sum}
    right: {tx: right_command, rx: right_sum}
