"""Write the bundled specimens SM, NA and NB to meshes/ as Gmsh files."""

from pathlib import Path

import axinotch as an

if __name__ == "__main__":
    for name in ("SM", "NA", "NB"):
        specimen = an.load_case(f"{name.lower()}-tension").specimen
        an.write_mesh(an.mesh_specimen(specimen), Path(__file__).parents[1] / "meshes" / f"{name}.msh")
