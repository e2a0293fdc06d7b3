"""With this folder on PYTHONPATH, a Python process that a test starts is held to loopback too."""

import os
import runpy

runpy.run_path(os.path.join(os.path.dirname(__file__), os.pardir, "loopback_only.py"))["install"]()
