// Small PEs, each with a trait that makes a self-test hard.
`timescale 1ns/1ps

module plain (input clk, input rst_n, input [3:0] d, output reg [3:0] q);
    reg stalled = 0, cleared;  // constants, which only a test bench would change
    initial cleared = 0;
    always @(posedge clk) if (!stalled) q <= rst_n && !cleared ? q + d : 4'd0;
endmodule

module combinational (input [3:0] d, input [3:0] k, output [3:0] q, output [3:0] quotient);
    assign q = d * k + 4'd1;
    assign quotient = d / k;  // unknown whenever k is 0
endmodule

// No reset. Writes flush the memory, but nothing flushes the count, whose initial value silicon lacks.
module memory (input clk, input write, input [4:0] address, input [3:0] d, output reg [3:0] q, output [2:0] ticks);
    reg [3:0] words [0:31];
    reg [2:0] count = 0;
    always @(posedge clk) begin
        if (write) words[address] <= d;
        q <= words[address];
        count <= count + 1'b1;
    end
    assign ticks = count;
endmodule

// Two clocks, a falling edge, a gate with its latch, and a divider. Its `tms` is not JTAG's.
module clocks (input clk, input other_clk, input rst, input tms, input [3:0] d, output [3:0] q);
    reg [3:0] first, second, falling, gated, slow;
    reg half, enabled;
    wire gated_clk = clk & enabled;
    always @* if (!clk) enabled = tms;
    always @(posedge clk or posedge rst) if (rst) {first, half} <= 0; else {first, half} <= {d, !half};
    always @(posedge other_clk) second <= first + d;
    always @(negedge clk) falling <= second ^ first;
    always @(posedge gated_clk) gated <= falling;
    always @(posedge half or posedge rst) if (rst) slow <= 0; else slow <= slow + 1'b1;
    assign q = gated + slow;
endmodule

// Random patterns never open it, and its reset is active low against its name.
module lock (input clk, input reset, input [23:0] key, input [3:0] d, output reg [3:0] q, output reg [3:0] secret);
    always @(posedge clk)
        if (!reset) {q, secret} <= 0;
        else begin
            q <= q + d;
            if (key == 24'hc0ffee) secret <= secret + d * q;
        end
endmodule

module runaway (input clk, input [3:0] d, output reg [3:0] q);
    always @(posedge clk) q <= q + d;
endmodule

// A top whose logic makes the PEs' clocks: one for all, and one for each. `tdi` is the PE's own.
module stage (input slow_clk, input own_clk, input rst, input [1:0] tdi, output reg [1:0] q);
    reg [1:0] held;
    always @(posedge own_clk) held <= tdi;
    always @(posedge slow_clk) q <= rst ? 2'd0 : q + held;
endmodule

module divided (input clk, input rst, input [1:0] enable, input [1:0] d, output [1:0] q);
    reg half = 0;
    wire [1:0] between;
    always @(posedge clk) half <= !half;
    stage first (half, clk & enable[0], rst, d, between);
    stage second (half, clk & enable[1], rst, between, q);
endmodule
