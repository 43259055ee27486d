"""parassist is a radio and voice assistant for firefighter accountability.

Other programs use the `parassist` command and its JSON. The modules here are not a public API.
"""

import os

__version__ = "0.1.0"
__all__ = ["__version__"]

# ONNX Runtime reports its use to Microsoft unless this is set before it loads.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"
