"""The compiled loops of the readers, which make no Python object per cell.

A cell is a span: the positions of its first byte and of the byte after its last in a buffer.
"""
