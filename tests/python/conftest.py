"""Makes the built programs, and no setting of the developer's, what every test sees."""

import os

from programs import PROGRAMS

for name in [name for name in os.environ if name.startswith("PERMEA_")]:
    del os.environ[name]
os.environ["PERMEA_PROGRAMS"] = str(PROGRAMS)
os.environ["PATH"] = f"{PROGRAMS}{os.pathsep}{os.environ['PATH']}"
