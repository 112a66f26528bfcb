// PEs without registers, with glue on the path from one to the next.
module adder (input a, input b, input carry_in, output sum, output carry_out);
    assign {carry_out, sum} = a + b + carry_in;
endmodule

module ripple (input [3:0] a, input [3:0] b, input split, output [4:0] y);
    wire [3:1] c;
    adder u0 (a[0], b[0], 1'b1, y[0], c[1]);
    adder u1 (a[1], b[1], c[1], y[1], c[2]);
    adder u2 (a[2], b[2], c[2] & !split, y[2], c[3]);
    adder u3 (a[3], b[3], c[3], y[3], y[4]);
endmodule
