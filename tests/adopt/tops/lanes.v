// PEs with no links, as an array of instances; with N = 1, a single PE.
module lane (input clk, input [2:0] a, input [2:0] b, input spare_input, output reg [2:0] y);
    always @(posedge clk) y <= a + b;
endmodule

module lanes #(parameter N = 3) (input clk, input [3*N-1:0] a, input [2:0] b, output [3*N-1:0] y);
    lane u [N-1:0] (.clk(clk), .a(a), .b(b), .spare_input(), .y(y));
endmodule
