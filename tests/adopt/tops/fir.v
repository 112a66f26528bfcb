// Old-style ports, positional connections, defparam, an instance that is used before its wires are
// declared, a register between two taps, and ports that are called as ours.
module tap (clk, rst_n, x_in, sum_in, gain, saturate, x_out, sum_out);
    parameter W = 2;
    input clk, rst_n, saturate;
    input signed [W-1:0] x_in, gain;
    input signed [2*W-1:0] sum_in;
    output reg signed [W-1:0] x_out;
    output reg signed [2*W-1:0] sum_out;
    always @(posedge clk or negedge rst_n)
        if (!rst_n) {x_out, sum_out} <= 0;
        else {x_out, sum_out} <= {x_in, saturate ? sum_in + x_in * gain : sum_in};
endmodule

module fir_top (clk, rst_n, cfg_en, x, gains, y, ready);
    parameter W = 3;
    input clk, rst_n, cfg_en;
    input signed [W-1:0] x;
    input [4*W:1] gains;
    output signed [2*W-1:0] y;
    output reg ready = 0;

    tap t0 (clk, rst_n, x, {2*W{1'b0}}, held[W-1:0], 1'b1, x1, s1);
    tap t1 (clk, rst_n, x1, s1, held[2*W-1:W], 1'b1, x2, s2);
    tap t2 (clk, rst_n, x2, s2_late, held[3*W-1:2*W], 1'b1, x3, s3);
    tap t3 (clk, rst_n, x3, s3, held[4*W-1:3*W], 1'b1, , y);
    defparam t0.W = W, t1.W = W, t2.W = W, t3.W = W;

    wire [W-1:0] x1, x2, x3;
    wire [2*W-1:0] s1, s2, s3;
    reg [2*W-1:0] s2_late;
    reg [4*W-1:0] held = 1;
    always @(posedge clk) begin
        s2_late <= s2;
        if (cfg_en) held <= gains;
        if (!rst_n) ready <= 0;
        else ready <= !cfg_en;
    end
endmodule
