module node (input clk, input [1:0] id, input [1:0] d, output reg [1:0] q, output reg seen);
    always @(posedge clk) {seen, q} <= {^id, d};
endmodule
