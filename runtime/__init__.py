"""What any long computation needs: a budget, a clock, progress, threads and compiled kernels."""
