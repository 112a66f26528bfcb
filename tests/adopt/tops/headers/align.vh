`define SCORE 5
