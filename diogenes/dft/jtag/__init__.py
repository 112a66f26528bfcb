"""The IEEE 1149.1 test access port, and the files that drive it."""
