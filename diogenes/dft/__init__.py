"""Design for test: the PEs' self-test, the fabric's own test, and JTAG."""
