"""Files of integer edges, read in pieces by whichever worker is free. See docs/partitioned.md."""
