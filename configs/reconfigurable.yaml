# One chip that is a mesh, a tree or a ring. A die with too many faults still makes a small mesh.
name: reconfigurable
graphs:
  mesh: mesh:4x4
  tree: tree:2x4
  ring: ring:16
  small_mesh: mesh:3x3
array: {bundles: auto, spares: 2, link_width: 8, self_repair: true}
