"""Instance, solution and result types, their checkers, files and generators."""
