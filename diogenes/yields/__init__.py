"""Good dies per area: of the line, and of the arrays that a designer would build instead."""
