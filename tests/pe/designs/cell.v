`include "widths.vh"
`include "widths.vh"
module cell_pe #(parameter W = 8) (
    input  wire clk,
    input  wire row, column,
    input  wire [W-1:0] a, b,
    output wire [W-1:0] a_out, b_out,
    output wire [2*W+1:0] sum,
    output wire busy
);
    hold #(2*W) passed (clk, {a + `STEP'd1, b}, {a_out, b_out});
    hold #(2*W+2) seen (clk, {row, column, a, b}, sum);
    assign busy = a_out[0] == `ONE;
endmodule
