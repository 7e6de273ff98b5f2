"""The measures by which the core finds faults in itself, and fails safe."""
