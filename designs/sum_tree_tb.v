// Stores a random value at each vertex of configs/sum_tree.yaml and reads their sum. See die.vh.
`timescale 1ns/1ps

module sum_tree_tb;
    parameter SITES = 18;
    localparam VERTICES = 15, LEVELS = 4;
    reg clk = 0, rst_n = 0;
    integer seed;  // of the data: +seed=N

    always #5 clk = !clk;

    `define ARRAY die
    `include "die.vh"

    reg [15:0] command = 0, wanted = 0;
    wire [15:0] sum;

    sum_tree_array die (
        .cfg_clk(clk), .cfg_rst_n(cfg_rst_n), .cfg_en(cfg_en), .cfg_in(cfg_in), .cfg_out(),
        .fault(fault), .repair_start(repair_start), .ready(ready), .unrepairable(unrepairable),
        .host_tx(command), .host_rx(sum), .clk(clk), .rst_n(rst_n), .active()
    );

    reg [7:0] value;
    integer vertex;

    initial begin
        if (!$value$plusargs("seed=%d", seed)) seed = 1;
        power_up;
        repeat (2) @(negedge clk);
        rst_n = 1;
        for (vertex = 0; vertex < VERTICES; vertex = vertex + 1) begin
            value = $random(seed);
            wanted = wanted + value;
            $display("value %0d", value);
            command = {4'b1000, vertex[3:0], value};
            @(negedge clk);
        end
        command = 0;
        repeat (2*LEVELS) @(negedge clk);
        $display("sum %0d", sum);
        if (sum === wanted) $display("PASS");
        else $display("FAIL: the sum is not %0d", wanted);
        $finish;
    end
endmodule
