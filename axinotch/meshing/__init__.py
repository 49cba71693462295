"""From an outline or a Gmsh file to a mesh of curved triangles."""
