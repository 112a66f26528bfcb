# For `diogenes sweep`: what do spares buy for three graphs of 16 PEs?
name: choices
graph: mesh:4x4
embedding: {effort: 2}
array: {bundles: auto}
yield: {defect_density: 2, pe_area: 2.5}
sweep:
  graph: ["ring:16", "mesh:4x4", "hypercube:4"]
  spares: [0, 1, 2, 3, 4, 6]
