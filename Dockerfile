# Permea has no container image yet, so this file has no instructions and cannot be built.
# On Debian 12, scripts/install-packages and scripts/build make the two programs.
