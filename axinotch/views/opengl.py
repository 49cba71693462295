"""Finding out whether VTK can render here. Without a back end it crashes the process, so a child tries first."""

from __future__ import annotations

import functools
import os
import subprocess
import sys

_TRIAL = """
import sys
import vtkmodules.vtkRenderingOpenGL2, vtkmodules.vtkRenderingUI
from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow
window = vtkRenderWindow()
window.SetOffScreenRendering(1)
window.AddRenderer(vtkRenderer())
window.SetSize(16, 16)
window.Render()
on_screen = not any(name in window.GetClassName() for name in ("EGL", "OSOpenGL"))
print("window" if on_screen else "off-screen" if window.SupportsOpenGL() else "none")
"""
REMEDY = "On Debian or Ubuntu: sudo apt-get install libosmesa6 (or libegl1 with libgl1-mesa-dri)"


@functools.cache
def back_end() -> str:
    """`window` if one can open, `off-screen` if only files can be made, or `none`."""
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    try:
        child = subprocess.run(
            [sys.executable, "-c", _TRIAL], capture_output=True, text=True, timeout=60, env=environment
        )
    except (OSError, subprocess.TimeoutExpired):
        return "none"
    answer = child.stdout.split()[-1:]
    return answer[0] if child.returncode == 0 and answer in (["window"], ["off-screen"]) else "none"
