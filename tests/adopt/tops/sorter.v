// A sorting network: either output of a comparator may go to either input of the next.
module compare (input clk, input [3:0] a, input [3:0] b, output reg [3:0] low, output reg [3:0] high);
    always @(posedge clk) {low, high} <= a < b ? {a, b} : {b, a};
endmodule

module sorter (input clk, input [15:0] in, output [15:0] out);
    wire [3:0] p, q, r, s, t, u, least, most;
    reg [3:0] least_late, most_late;
    compare c0 (clk, in[3:0], in[7:4], p, q), c1 (clk, in[11:8], in[15:12], r, s);
    compare c2 (clk, p, r, least, t), c3 (clk, q, s, u, most);
    compare c4 (clk, u, t, out[7:4], out[11:8]);
    always @(posedge clk) {least_late, most_late} <= {least, most[0] === 1'bx ? 4'hf : most};
    assign {out[15:12], out[3:0]} = {most_late, least_late};
endmodule
