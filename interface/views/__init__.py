"""How each problem's solutions look in the terminal and in plots."""
