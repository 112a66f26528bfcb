// A torus with a gated clock for each column, a second clock, power pins, a PE that hears itself,
// and glue of every kind: memories, initial values, a latch, a multiplier and a hierarchical name.
module tile (
    inout vdd, input clk, input rst, input [1:0] op, input [3:0] west, input [3:0] north,
    input [3:0] own, output reg [3:0] result
);
    always @(posedge clk or posedge rst)
        if (rst) result <= 1;
        else case (op)
            0: result <= west + north;
            1: result <= west ^ own;
            2: result <= own + 1;
            3: result <= north - own;
        endcase
endmodule

module gate (input clk, input on, output gated);
    reg open;
    always @* if (!clk) open = on;
    assign gated = clk & open;
endmodule

module cgra (
    inout vdd, input clk, input bus_clk, input rst, input [2:0] run, input write,
    input [1:0] address, input [5:0] word, input signed [2:0] shift,
    output signed [7:0] product, output [2:0] opened, output reg [3:0] picked, output [3:0] coded
);
    reg [5:0] ops [1:3];
    reg [3:0] code [0:3];
    reg [1:0] pc = 1;
    wire [3:0] results [0:5];
    wire [7:0] pair = {results[1], results[2]};
    initial $readmemh("code.hex", code);
    initial {ops[1], ops[2], ops[3]} = 18'h1b2e4;
    always @(posedge bus_clk) if (write) ops[address] <= word;
    always @(negedge clk) pc <= pc == 3 ? 1 : pc + 1;
    always @* casez (word[2:0])
        3'b1??: picked = results[0] >> address;
        3'b01?: picked = results[address] / 3;
        default: picked = pair[shift +: 4];
    endcase
    assign product = $signed(results[4]) * $signed(results[5]);
    assign coded = code[results[3][1:0]];

    genvar r, c;
    generate
        for (c = 0; c < 3; c = c + 1) begin : col
            wire gated;
            gate gate_i (clk, run[c], gated);
            assign opened[c] = gate_i.open;
            for (r = 0; r < 2; r = r + 1) begin : row
                tile u (vdd, gated, rst, ops[pc][2*c +: 2], results[3*r + (c + 2) % 3],
                    results[3*(1 - r) + c], results[3*r + c], results[3*r + c]);
            end
        end
    endgenerate
endmodule
