# A 4x4 mesh that survives any two faulty PEs.
name: mesh
graph: mesh:4x4
array: {bundles: auto, spares: 2, link_width: 8}
yield: {defect_density: 2}
layout: {technology: generic, pe_size: [1000, 1000]}
