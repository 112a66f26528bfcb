# A graph that is not planar: three masters each reach three memory banks.
name: soc
graph: ../designs/soc.csv
array: {bundles: auto, spares: 2, link_width: 8}
partition: best
