"""Reads and writes the file formats of finite programs: MPS, CPLEX LP and VIPR."""
