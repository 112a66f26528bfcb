// One output feeds eight neighbours, the edges are tied off, and each cell has its own seed.
module life_cell (input clk, input load, input seed, input [7:0] around, output reg alive);
    wire [3:0] count = around[0] + around[1] + around[2] + around[3]
        + around[4] + around[5] + around[6] + around[7];
    always @(posedge clk) alive <= load ? seed : count == 3 || (alive && count == 2);
endmodule

module life #(parameter N = 4) (input clk, input load, input [N*N-1:0] seed, output [N*N-1:0] board);
    genvar r, c, k;
    generate
        for (r = 0; r < N; r = r + 1) begin : row
            for (c = 0; c < N; c = c + 1) begin : col
                wire [8:0] near;
                for (k = 0; k < 9; k = k + 1) begin : look
                    localparam R = r + k / 3 - 1, C = c + k % 3 - 1;
                    assign near[k] = R < 0 || R >= N || C < 0 || C >= N ? 1'b0 : board[(R*N + C + N*N) % (N*N)];
                end
                life_cell u (clk, load, seed[r*N + c], {near[8:5], near[3:0]}, board[r*N + c]);
            end
        end
    endgenerate
endmodule
