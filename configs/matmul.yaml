# A drop-in for a plain 4x4 matrix multiplier. designs/matmul_tb.v runs it on a faulty die.
name: matmul
adopt:
  files: [../designs/matmul.v]
  top: matmul
  pe: mac
  parameters: {N: 4}
array:
  spares: 3
  self_repair: true
