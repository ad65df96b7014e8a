"""The parts that the proofs of the LCS algorithms rest on. Other problems use some of them too."""

from seqopt.instances.core.parts import ENCODING, HASH_TABLE, STATE_SEARCH, Part

KERNEL = Part("bit-parallel kernel", (ENCODING,))
PRUNING = Part("seed pruning", (KERNEL,))
BAND = Part("band", (PRUNING,))
TEXTBOOK_TABLE = Part("textbook table", (ENCODING,))
WAVEFRONT = Part("wavefront", (ENCODING,))
SPARSE_FRONTIER = Part("sparse frontier", (ENCODING,))
PAIR_TABLES = Part("pair tables", (ENCODING,))
A_STAR = Part("A* search", (PAIR_TABLES, STATE_SEARCH))
BEAM = Part("beam search", (PAIR_TABLES, HASH_TABLE))
DOMINANT_POINTS = Part("dominant points", (PAIR_TABLES,))
GRID = Part("grid of dominant points", (PAIR_TABLES,))
GROUP_BOUNDS = Part("group bounds", (BAND, TEXTBOOK_TABLE, DOMINANT_POINTS))
