// A plain systolic matrix multiplier, which knows nothing about faults.

// Adds up the products of the signed bytes that pass through it.
module mac #(parameter SUM = 20) (
    input  wire                  clk,
    input  wire                  rst_n,
    input  wire                  first_in,  // this pair starts a new sum
    input  wire signed [7:0]     a_in,
    input  wire signed [7:0]     b_in,
    output reg                   first_out,
    output reg  signed [7:0]     a_out,
    output reg  signed [7:0]     b_out,
    output reg  signed [SUM-1:0] sum
);
    wire signed [SUM-1:0] product = a_in * b_in;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            {first_out, a_out, b_out, sum} <= 0;
        end else begin
            {first_out, a_out, b_out} <= {first_in, a_in, b_in};
            sum <= first_in ? product : sum + product;
        end
endmodule

// Delays a word by one clock more than STAGES.
module skew #(parameter WIDTH = 8, STAGES = 0) (
    input  wire             clk,
    input  wire             rst_n,
    input  wire [WIDTH-1:0] d,
    output wire [WIDTH-1:0] q
);
    reg  [WIDTH*(STAGES+1)-1:0] held;
    wire [WIDTH*(STAGES+2)-1:0] line = {held, d};

    assign q = line[WIDTH*(STAGES+1) +: WIDTH];
    always @(posedge clk or negedge rst_n)
        if (!rst_n) held <= 0;
        else held <= line[WIDTH*(STAGES+1)-1:0];
endmodule

// For N clocks, give a column of A and a row of B, with `start` high for the first, and then zeros.
// When `done` rises, `c` holds A B, row by row.
module matmul #(parameter N = 4, SUM = 20) (
    input  wire               clk,
    input  wire               rst_n,
    input  wire               start,
    input  wire [N*8-1:0]     a,
    input  wire [N*8-1:0]     b,
    output wire [N*N*SUM-1:0] c,
    output wire               done
);
    wire [8:0] eastward [0:N*(N+1)-1];
    wire [7:0] southward [0:N*(N+1)-1];

    genvar i, j;
    generate
        for (i = 0; i < N; i = i + 1) begin : row
            skew #(9, i) west (clk, rst_n, {start, a[8*i +: 8]}, eastward[i]);
            skew #(8, i) north (clk, rst_n, b[8*i +: 8], southward[i]);
            for (j = 0; j < N; j = j + 1) begin : column
                mac #(SUM) pe (
                    .clk(clk), .rst_n(rst_n),
                    .first_in(eastward[j*N + i][8]), .a_in(eastward[j*N + i][7:0]),
                    .first_out(eastward[(j+1)*N + i][8]), .a_out(eastward[(j+1)*N + i][7:0]),
                    .b_in(southward[i*N + j]), .b_out(southward[(i+1)*N + j]),
                    .sum(c[(i*N + j)*SUM +: SUM])
                );
            end
        end
    endgenerate

    skew #(1, 3*N - 2) finish (clk, rst_n, start, done);
endmodule
