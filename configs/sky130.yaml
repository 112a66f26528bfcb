# A 4x4 mesh in standard cells, folded into a square.
name: mesh_sky130
graph: mesh:4x4
array: {bundles: auto, spares: 2, link_width: 8}
layout: {technology: sky130, pe_size: [60, 80]}
