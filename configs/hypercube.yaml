# A 4-cube, with as many spares as give the most good dies per area.
name: hypercube
graph: hypercube:4
array: {bundles: auto, spares: auto, link_width: 4}
yield: {defect_density: 2, clustering: 2, pe_area: 2.5}
