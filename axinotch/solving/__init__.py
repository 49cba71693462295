"""From a case to a result: choosing the mesh, recording the solve, and judging its accuracy."""
