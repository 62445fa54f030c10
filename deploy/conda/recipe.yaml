# The conda packages, for rattler-build. scripts/conda-package builds them.
context:
  version: "0.1.0"  # the tests below compare it with what the programs and the client say

recipe:
  name: permea
  version: ${{ version }}

source:
  path: ../..

outputs:
  - package:
      name: permea-programs
    build:
      script:
        env:
          PERMEA_COMMIT: ${{ env.get("PERMEA_COMMIT", default="") }}
          NODE_EXTRA_CA_CERTS: ${{ env.get("NODE_EXTRA_CA_CERTS", default="") }}  # for npm
        content:
          - >-
            cmake -S . -B build -G Ninja $CMAKE_ARGS -DPERMEA_BUILD_TESTS=OFF -DPERMEA_REQUIRE_PAGE=ON
            -DPERMEA_COMMIT="$PERMEA_COMMIT" -DHDF5_USE_STATIC_LIBRARIES=OFF
          - cmake --build build --parallel "$CPU_COUNT" --target permea_installed_files
          - cmake --install build --component programs --strip
          # systemd does not look in an environment, and the notices are those of Debian's libraries.
          - rm -rf "$PREFIX"/{lib/systemd/system/permea.service,libexec/permea,share/doc/permea/copyright.*}
          - cp build/client/web/stage/bundle/licences.txt explorer-licences.txt
    requirements:
      build:
        - ${{ compiler("c") }}
        - ${{ compiler("cxx") }}
        - ${{ stdlib("c") }}
        - cmake >=3.22
        - ninja
        - ccache
        - help2man
        - nodejs >=18
      host:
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
      run:
        - gnuplot >=5.4
    tests:
      - script:
          - permea --version | grep -F " ${{ version }}"
          - permea-server --version | grep -F " ${{ version }}"
    about:
      summary: Permea's command line and server
      license_file: [LICENSE, explorer-licences.txt]

  - package:
      name: permea
    build:
      noarch: python
      script: python -m pip install --no-deps --no-build-isolation ./client/python
    requirements:
      host:
        - python >=3.9
        - pip
        - setuptools >=61
      run:
        - ${{ pin_subpackage("permea-programs", upper_bound="x.x.x") }}
        - python >=3.9
        - grpcio >=1.51
        - protobuf >=3.12
        - numpy >=1.24
        - pandas
        - xarray
        - tqdm >=4.64
    tests:
      - script:
          - python -c "import permea; assert permea.__version__ == '${{ version }}'"
    about:
      summary: Lattice polymers near a permeable interface, with the programs and the Python client
      license_file: LICENSE

about:
  license: Apache-2.0
