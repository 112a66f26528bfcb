// A die of designs/matmul.v that takes OpenOCD's remote_bitbang commands on standard input.
// An M makes it multiply. defects.vh breaks its gates.
`timescale 1ns/1ps

module bitbang_tb;
    localparam N = 2, SUM = 20;
    reg clk = 0, rst_n = 0, cfg_rst_n = 1, start = 0, tck = 0, tms = 1, tdi = 0, trst_n = 1;
    reg [N*8-1:0] a = 0, b = 0;
    wire [N*N*SUM-1:0] c;
    wire done, tdo;
    integer command;

    always #5 clk = !clk;

    matmul_top #(.N(N)) dut (
        .cfg_clk(clk), .cfg_rst_n(cfg_rst_n), .cfg_en(1'b0), .cfg_in(1'b0), .test_start(1'b0),
        .tck(tck), .tms(tms), .tdi(tdi), .tdo(tdo), .trst_n(trst_n),
        .clk(clk), .rst_n(rst_n), .start(start), .a(a), .b(b), .c(c), .done(done)
    );
    `include "defects.vh"

    task multiply;
        begin
            @(negedge clk) rst_n = 0;
            @(negedge clk) {rst_n, start, a, b} = {2'b11, 8'd93, -8'd7, 8'd110, 8'd55};
            @(negedge clk) {start, a, b} = {1'b0, -8'd128, 8'd42, -8'd1, 8'd127};
            @(negedge clk) {a, b} = 0;
            wait (done) @(negedge clk);
            $display("%0d %0d %0d %0d", $signed(c[0 +: SUM]), $signed(c[SUM +: SUM]),
                     $signed(c[2*SUM +: SUM]), $signed(c[3*SUM +: SUM]));
        end
    endtask

    initial begin
        #1 cfg_rst_n = 0;
        #1 cfg_rst_n = 1;
        for (command = 0; command != -1; command = $fgetc(32'h8000_0000)) begin
            if (command >= "0" && command <= "7") #7 {tck, tms, tdi} = command - "0";
            if (command >= "r" && command <= "u") #7 trst_n = command < "t";
            if (command == "R") #1 $write("%0d", tdo === 1'b1);
            if (command == "M") multiply;
            if (command == "R" || command == "M") $fflush;
        end
        $finish;
    end
endmodule
