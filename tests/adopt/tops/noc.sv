// A ring of routers: a package, interfaces, structs, enums, unpacked arrays and a type parameter.
package noc_types;
    typedef enum logic {IDLE, BUSY} state_t;
    typedef struct packed {logic valid; logic [1:0] target; logic [2:0] data;} flit_t;
    typedef struct {logic [1:0] count; logic seen;} report_t;
endpackage

interface channel;
    noc_types::flit_t flit;
    logic stall;
    modport sender (output flit, input stall);
    modport receiver (input flit, output stall);
endinterface

module router import noc_types::*; #(parameter type count_t = logic, parameter MODE = "slow") (
    input logic clk, rst_ni, input logic [1:0] here,
    channel.receiver west, channel.sender east,
    input flit_t offers [2], output flit_t taken, output state_t state, output count_t count
);
    always_ff @(posedge clk or negedge rst_ni)
        if (!rst_ni) begin
            {east.flit, taken, west.stall, count} <= '0;
            state <= IDLE;
        end else begin
            taken <= west.flit.target == here ? west.flit : '0;
            if (!east.stall) east.flit <= west.flit.valid ? west.flit : offers[count[0]];
            west.stall <= east.stall && west.flit.valid;
            state <= west.flit.valid ? BUSY : IDLE;
            count <= count + (MODE == "fast" ? 2'd3 : 2'd1);
        end
endmodule

module noc import noc_types::*; #(parameter int N = 4, parameter type count_t = logic [2:0]) (
    input logic clk, rst_ni,
    channel.receiver in, channel.sender out,
    input flit_t offers [N][1:0], output flit_t [N-1:0] taken,
    output state_t states [N], output report_t report
);
    channel hops [N+1] ();
    count_t counts [N];
    assign {hops[0].flit, in.stall} = {in.flit, hops[0].stall};
    assign {out.flit, hops[N].stall} = {hops[N].flit, out.stall};
    for (genvar i = 0; i < N; i++) begin : node
        router #(.count_t(count_t), .MODE("fast")) u (
            .clk, .rst_ni, .here(2'(i)), .west(hops[i]), .east(hops[i+1]),
            .offers(offers[i]), .taken(taken[i]), .state(states[i]), .count(counts[i])
        );
    end
    always_comb begin
        report.count = counts[0][1:0];
        unique case (1'b1)
            states[0] == BUSY && taken[0].valid: report.seen = 1;
            states[0] == IDLE: report.seen = counts[1][0];
            default: report.seen = 0;
        endcase
    end
endmodule
