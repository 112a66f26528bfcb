// The gates of the generic netlist, in which +gate=N +pin=P +level=L sticks one pin. Pin 0 is Y.
`timescale 1ns/1ps

module chosen;
    integer gates = 0, gate = -1, pin, level;
    reg given;
    initial begin
        given = $value$plusargs("gate=%d", gate) && $value$plusargs("pin=%d", pin);
        given = $value$plusargs("level=%d", level);
    end
endmodule

module pins #(parameter N = 1) (input [N-1:0] given, output [N-1:0] taken);
    reg [N-1:0] stuck = 0;
    initial #1 begin
        if (chosen.gate < 0) $display("gate %0d %0d", chosen.gates, N);
        if (chosen.gates == chosen.gate) stuck = 1 << chosen.pin;
        chosen.gates = chosen.gates + 1;
    end
    genvar i;
    for (i = 0; i < N; i = i + 1) assign taken[i] = stuck[i] ? chosen.level[0] : given[i];
endmodule

module chip_buf (input A, output Y);
    pins #(2) p ({A, a}, {a, Y});
endmodule

module chip_not (input A, output Y);
    pins #(2) p ({A, !a}, {a, Y});
endmodule

module chip_and2 (input A, B, output Y);
    pins #(3) p ({A, B, a & b}, {a, b, Y});
endmodule

module chip_or2 (input A, B, output Y);
    pins #(3) p ({A, B, a | b}, {a, b, Y});
endmodule

module chip_mux2 (input A, B, S, output Y);
    pins #(4) p ({A, B, S, s ? b : a}, {a, b, s, Y});
endmodule

module chip_dff (input C, D, R, output Q);
    reg q;
    pins #(2) p ({D, q}, {d, Q});
    always @(posedge C or negedge R) if (!R) q <= 1'b0; else q <= d;
endmodule
