// A Smith-Waterman chain in rows: signals both ways of unequal width, an identity for each PE, a
// row module with registers of its own, another repeated module, and macros from outside.
`include "align.vh"

module score_pe (
    input clk, input rst, input [2:0] id,
    input [1:0] base_in, input valid_in, input [`SCORE-1:0] score_in, output stall_out,
    output reg [1:0] base_out, output reg valid_out, output reg [`SCORE-1:0] score_out, input stall_in
);
    reg stalled;
    assign stall_out = stalled;
    always @(posedge clk) begin
        stalled <= stall_in && !rst;
        if (rst) {base_out, valid_out, score_out} <= 0;
        else if (!stall_in) begin
            {base_out, valid_out} <= {base_in, valid_in};
            score_out <= base_in == id[1:0] ? score_in + `MATCH + id[2] : score_in - (score_in != 0);
        end
    end
endmodule

module delay (input clk, input d, output reg q);
    always @(posedge clk) q <= d;
endmodule

module pe_row #(parameter FIRST = 0) (
    input clk, input rst, input cut,
    input [`SCORE+2:0] in, output stall_out, output [`SCORE+2:0] out, input stall_in,
    output reg [`SCORE-1:0] best
);
    genvar i;
    generate
        for (i = 0; i < 3; i = i + 1) begin : stage
            wire [`SCORE+2:0] from, to;
            wire back, held;
            if (i == 0) assign from = cut ? 0 : in; else assign from = stage[i-1].to;
            if (i == 2) assign held = stall_in; else assign held = stage[i+1].back;
            localparam [2:0] ID = FIRST + i;
            score_pe pe (clk, rst, ID, from[1:0], from[2], from[`SCORE+2:3], back,
                to[1:0], to[2], to[`SCORE+2:3], held);
        end
    endgenerate
    assign {out, stall_out} = {stage[2].to, stage[0].back};
    always @(posedge clk) best <= rst ? 0 : out[`SCORE+2:3] > best ? out[`SCORE+2:3] : best;
endmodule

module align (
    input clk, input rst, input [1:0] base, input valid, input stall,
    output busy, output done, output [2*`SCORE-1:0] best
);
    wire [`SCORE+2:0] middle, last;
    wire back, late;
    pe_row #(0) upper (clk, rst, 1'b0, {`SCORE'd0, valid, base}, busy, middle, back, best[`SCORE-1:0]);
    pe_row #(3) lower (clk, rst, 1'b0, middle, back, last, stall, best[2*`SCORE-1:`SCORE]);
    delay delays [1:0] (clk, {last[2], late}, {late, done});
endmodule
