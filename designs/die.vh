// A faulty die and its repair, for a bench that has SITES and `clk`.
// The macro ARRAY names the instance of the array.
//
//   +faults=BITS     a 1 for each broken PE, site 0 last; a broken PE sends noise
//   +bitstream=BITS  what `diogenes repair` printed; without it the die repairs itself
//   -DSELF_TEST      the die is not told its faults, and finds them

reg cfg_rst_n = 0, cfg_en = 0, cfg_in = 0, repair_start = 0;
reg [SITES-1:0] fault = 0;
wire ready, unrepairable;
`ifdef SELF_TEST
reg test_start = 0;
wire test_done;
wire [SITES-1:0] test_failed;
wire [SITES-1:0] known_faults = 0;
`else
wire [SITES-1:0] known_faults = fault;
`endif

genvar broken;
generate
    for (broken = 0; broken < SITES; broken = broken + 1) begin : defect
        reg [63:0] noise = 0;
        always @(posedge clk) noise <= {$random, $random};
        always @(posedge fault[broken]) force `ARRAY.site[broken].site_pe_out = noise;
    end
endgenerate

task power_up;
    reg [1023:0] bitstream;  // its leading zeros fall out of the far end of the chain
    reg given;
    integer i;
    begin
        @(negedge clk) cfg_rst_n = 1;
        given = $value$plusargs("faults=%b", fault);
        if ($value$plusargs("bitstream=%b", bitstream)) begin
            for (i = 1023; i >= 0; i = i - 1) @(negedge clk) {cfg_en, cfg_in} = {1'b1, bitstream[i]};
            @(negedge clk) cfg_en = 0;
        end else begin
`ifdef SELF_TEST
            @(negedge clk) test_start = 1;
            @(negedge clk) test_start = 0;
            wait (test_done) $display("the self-test fails the sites %b", test_failed);
`else
            @(negedge clk) repair_start = 1;
            @(negedge clk) repair_start = 0;
`endif
            wait (ready || unrepairable);
            if (unrepairable) $display("the die is unrepairable");
        end
    end
endtask
