"""The optimiser's rewrites, each a function from a typed circuit to one of the same meaning.

Each is sound on any circuit and takes time linear in its size. None makes more wires live at once:
a gate is only ever put where a gate on all of its wires stood before, or later for a constant.
"""
