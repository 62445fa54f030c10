# Everything that building, running and testing Permea needs, with no root. docs/installing.md says
# how to use it. scripts/toolchain.sh reads the list of dependencies, so keep one on each line.
name: permea
channels:
  - conda-forge
  - nodefaults
dependencies:
  # Tools. The sysroot sets the oldest glibc on which the programs run.
  - c-compiler
  - cxx-compiler
  - sysroot_linux-64=2.28
  - binutils
  - cmake>=3.22
  - ninja
  - ccache
  - mold
  - help2man
  # Libraries. cmake/dependencies.cmake states their oldest versions.
  - libgrpc
  - libprotobuf
  - libabseil
  - rocksdb
  - libhwy
  - eigen
  - cli11
  - libboost-headers
  - nlohmann_json
  - zstd
  - zlib
  - hdf5
  - libiconv
  - openssl
  - prometheus-cpp
  # Figures, and the explorer's page.
  - gnuplot
  - nodejs>=18
  # The Python client.
  - python
  - grpcio
  - protobuf
  - numpy
  - xarray
  - tqdm
  # Tests.
  - gtest
  - gmock
  - git
  - pytest
  - matplotlib-base
  - nbclient
  - ipykernel
  - python-build
  - pip
  - setuptools
  - wheel
  - h5py
  - netcdf4
  - pandas
  - pyyaml
  - python-kubernetes
  - docker-compose
