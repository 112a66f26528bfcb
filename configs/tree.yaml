# The papers' flow, on stacks: a binary tree of 31 PEs,
# with the fewest vertex types and so the fewest control bits.
name: tree
graph: tree:2x5
embedding: {objective: [pages, types, width]}
array: {spares: 3, link_width: 8}
