name: old
graphs:
  square:
    file: null
    family: mesh:2x2
    edges: []
    vertices: []
    format: null
    parallel_links: false
    host: null
    host_links:
    - ['0_0', west, in]
  pair:
    file: null
    family: null
    edges:
    - [a, b, east, west]
    vertices: []
    format: null
    parallel_links: false
    host: null
    host_links:
    - [b, north, in]
adopt: null
embedding:
  method: auto
  objective: [pages, width, types]
  kind: stack
  stacks: null
  queues: null
  max_pages: null
  max_width: null
  max_span: null
  first: false
  effort: 0
  time_limit: null
  seed: 0
  spine: null
  first_vertex: null
  before: []
  next_to: []
  on_page: []
  front: null
  file: null
array:
  spares: 1
  link_width: 2
  named_ports: true
  self_repair: false
  bundles: auto
  port_widths:
    south: {tx: 1, rx: 0}
    north: {tx: 0, rx: 1}
pe: null
test: null
yield: {defect_density: 0.5, clustering: 2.0, pe_area: null, switch_area: null, shared_area: 0.0,
  target: null}
netlist: false
layout:
  technology: generic
  fold: true
  aspect_ratio: 1.0
  pe_size: [100.0, 100.0]
  pe_macro: null
  liberty: null
  oasis: false
timing: {clock_period: null, cfg_clock_period: null, corner: typical}
partition: null
templates: null
sweep: {}
