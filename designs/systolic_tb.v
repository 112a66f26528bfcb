// Multiplies two random 4x4 matrices on the array of configs/systolic.yaml. See die.vh.
`timescale 1ns/1ps

module systolic_tb;
    parameter SITES = 19;
    localparam N = 4, W = 16;
    reg clk = 0, rst_n = 0;
    integer seed;  // of the data: +seed=N

    always #5 clk = !clk;

    `define ARRAY die
    `include "die.vh"

    // The host's words are in the order of `host_links`: the rows, then the columns.
    reg [2*N*W-1:0] host_tx = 0;
    wire [2*N*W-1:0] host_rx;
    reg drain = 0;

    systolic_array die (
        .cfg_clk(clk), .cfg_rst_n(cfg_rst_n), .cfg_en(cfg_en), .cfg_in(cfg_in), .cfg_out(),
        .fault(fault), .repair_start(repair_start), .ready(ready), .unrepairable(unrepairable),
        .host_tx(host_tx), .host_rx(host_rx), .clk(clk), .rst_n(rst_n), .drain(drain), .active()
    );

    reg [W-1:0] a [0:N*N-1], b [0:N*N-1], product [0:N*N-1], wanted;
    integer step, i, j, k, errors = 0;

    initial begin
        if (!$value$plusargs("seed=%d", seed)) seed = 1;
        power_up;
        repeat (2) @(negedge clk);
        rst_n = 1;
        for (i = 0; i < N*N; i = i + 1) begin
            a[i] = $random(seed) & 127;
            b[i] = $random(seed) & 127;
        end

        // Row i and column i start i clocks late, so that matching terms meet.
        for (step = 0; step < 3*N; step = step + 1) begin
            for (i = 0; i < N; i = i + 1) begin
                k = step - i;
                host_tx[i*W +: W] = k >= 0 && k < N ? a[i*N + k] : 0;
                host_tx[(N + i)*W +: W] = k >= 0 && k < N ? b[k*N + i] : 0;
            end
            @(negedge clk);
        end

        drain = 1;
        for (j = 0; j < N; j = j + 1) begin
            for (i = 0; i < N; i = i + 1) product[i*N + j] = host_rx[i*W +: W];
            @(negedge clk);
        end

        for (i = 0; i < N; i = i + 1) begin
            $display("A %3d %3d %3d %3d   B %3d %3d %3d %3d   AB %d %d %d %d",
                     a[i*N], a[i*N+1], a[i*N+2], a[i*N+3], b[i*N], b[i*N+1], b[i*N+2], b[i*N+3],
                     product[i*N], product[i*N+1], product[i*N+2], product[i*N+3]);
            for (j = 0; j < N; j = j + 1) begin
                wanted = 0;
                for (k = 0; k < N; k = k + 1) wanted = wanted + a[i*N + k] * b[k*N + j];
                if (product[i*N + j] !== wanted) errors = errors + 1;
            end
        end
        if (errors == 0) $display("PASS");
        else $display("FAIL: %0d entries are wrong", errors);
        $finish;
    end
endmodule
