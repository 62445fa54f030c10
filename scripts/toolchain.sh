# shellcheck shell=bash
# Chooses where the compiler and the libraries come from. Scripts source it at the top of the checkout.
#
# The first of these is used: an activated conda environment that has Permea's libraries, the
# environment inside the checkout, and the system. PERMEA_TOOLCHAIN=conda or system insists on one kind.

own_environment=$PWD/build/conda/permea

case ${PERMEA_TOOLCHAIN:-} in
  "" | conda | system) ;;
  *)
    echo "PERMEA_TOOLCHAIN cannot be '$PERMEA_TOOLCHAIN'; set it to conda or system, or unset it." >&2
    exit 2
    ;;
esac

# Many people always have conda's base environment active, which is no reason to build with it.
environment_is_active() {
  [[ ${PERMEA_TOOLCHAIN:-} != system && -x ${CONDA_PREFIX:-/no}/bin/c++ &&
    -d $CONDA_PREFIX/include/grpcpp && -d $CONDA_PREFIX/include/rocksdb ]]
}

own_environment_is_wanted() {
  [[ ${PERMEA_TOOLCHAIN:-} == conda || (-z ${PERMEA_TOOLCHAIN:-} && -d $own_environment) ]]
}

# Makes the checkout's environment, or brings it in line with environment.yml, and activates it.
activate_own_environment() {
  local packages
  mapfile -t packages < <(sed -n '/^dependencies:/,$s/^  - //p' environment.yml)
  scripts/conda-environment permea "${packages[@]}" >/dev/null || return
  export CONDA_PREFIX=$own_environment PATH=$own_environment/bin:$PATH
}

# Afterwards, environment_is_active says which kind is in use.
use_toolchain() {
  if environment_is_active; then return; fi
  if own_environment_is_wanted; then
    activate_own_environment
  elif [[ -n ${CONDA_PREFIX:-} ]]; then
    # CMake looks for libraries beside the folders of the path, and would mix in this environment's.
    PATH=$(tr : '\n' <<<"$PATH" | grep -vxF "$CONDA_PREFIX/bin" | paste -sd :)
  fi
}

# provide_toolchain [GROUP...] first installs what is missing: these groups of
# scripts/install-packages if the system's packages can be had, and else the checkout's environment.
provide_toolchain() {
  if ! environment_is_active && ! own_environment_is_wanted && ! scripts/install-packages "$@"; then
    [[ ${PERMEA_TOOLCHAIN:-} != system ]] || return
    echo "The system's packages cannot be had, so conda-forge's are next." >&2
    activate_own_environment || return
  fi
  use_toolchain
}
