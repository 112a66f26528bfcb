// The multiplier's own test bench: three products of random matrices. With -DDIE it runs the
// drop-in of configs/matmul.yaml on a faulty die; see die.vh.
`timescale 1ns/1ps

module matmul_tb;
    localparam N = 4, SUM = 20;
    reg clk = 0, rst_n = 0, start = 0;
    reg [N*8-1:0] a = 0, b = 0;
    wire [N*N*SUM-1:0] c;
    wire done;

    always #5 clk = !clk;

`ifdef DIE
    parameter SITES = 19;
    `define ARRAY dut.array_i
    `include "die.vh"
    matmul_top #(.N(N), .SUM(SUM)) dut (
        .cfg_clk(clk), .cfg_rst_n(cfg_rst_n), .cfg_en(cfg_en), .cfg_in(cfg_in), .cfg_out(),
        .fault(known_faults), .repair_start(repair_start), .ready(ready), .unrepairable(unrepairable),
    `ifdef SELF_TEST
        .test_start(test_start), .test_done(test_done), .test_failed(test_failed),
    `endif
`else
    matmul #(.N(N), .SUM(SUM)) dut (
`endif
        .clk(clk), .rst_n(rst_n), .start(start), .a(a), .b(b), .c(c), .done(done)
    );

    reg signed [7:0] left [0:N*N-1], right [0:N*N-1];
    reg signed [SUM-1:0] wanted;
    integer i, j, k, errors = 0;

    task multiply;
        begin
            for (i = 0; i < N*N; i = i + 1) {left[i], right[i]} = $random;
            for (k = 0; k < N; k = k + 1) begin
                start = k == 0;
                for (i = 0; i < N; i = i + 1) {a[8*i +: 8], b[8*i +: 8]} = {left[i*N + k], right[k*N + i]};
                @(negedge clk);
            end
            {a, b} = 0;
            while (!done) @(negedge clk);
            for (i = 0; i < N; i = i + 1)
                for (j = 0; j < N; j = j + 1) begin
                    wanted = 0;
                    for (k = 0; k < N; k = k + 1) wanted = wanted + left[i*N + k] * right[k*N + j];
                    if (c[(i*N + j)*SUM +: SUM] !== wanted) errors = errors + 1;
                end
        end
    endtask

    initial begin
`ifdef DIE
        power_up;
`endif
        repeat (2) @(negedge clk);
        rst_n = 1;
        repeat (3) multiply;
        if (errors == 0) $display("PASS");
        else $display("FAIL: %0d entries are wrong", errors);
        $finish;
    end
endmodule
