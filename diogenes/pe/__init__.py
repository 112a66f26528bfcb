"""The user's processing element: reading its Verilog, and binding it to the array."""
