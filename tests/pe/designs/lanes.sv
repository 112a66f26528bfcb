module lanes #(parameter type T = logic) (input logic clk, input T d [2], output T q [2]);
    always_ff @(posedge clk) q <= '{d[1], d[0]};
endmodule
