name: old
graphs:
  line:
    file: null
    family: line:3
    edges: []
    vertices: []
    format: null
    parallel_links: false
    host: null
    host_links: []
  line2:
    file: null
    family: line:2
    edges: []
    vertices: []
    format: null
    parallel_links: false
    host: null
    host_links: []
embedding:
  method: auto
  objective: [pages, width, types]
  max_pages: null
  max_width: null
  first: false
  effort: 0
  time_limit: null
  seed: 0
  spine: null
  first_vertex: null
  front: null
  file: null
array: {spares: 1, link_width: 2, named_ports: true, self_repair: true}
pe:
  file: [rtl/pe/node.v]
  module: node
  parameters: {}
  ports:
    west: {tx: null, rx: d}
    east: {tx: q, rx: null}
  tx: null
  rx: null
  clock: clk
  reset: null
  broadcast: []
  active: null
  index: id
  outputs: [seen]
yield: {defect_density: 0.5, clustering: 2.0, pe_area: null, switch_area: null, shared_area: 0.0,
  target: null}
netlist: false
layout: false
partition: null
templates: null
sweep: {}
