`ifndef WIDTHS_VH
`define WIDTHS_VH
`define ONE 1
`endif
