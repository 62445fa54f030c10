# Writes OUTPUT, a source file that holds VERSION and the commit, unless it already says just that.
# The commit is COMMIT if that is given, and otherwise that of the checkout in SOURCE_DIR, if any.

set(commit "${COMMIT}")
set(changed "")
find_program(git git)
# Without the test for .git, sources inside another project's checkout would take its commit.
if(commit STREQUAL "" AND git AND EXISTS "${SOURCE_DIR}/.git")
  execute_process(COMMAND ${git} -C "${SOURCE_DIR}" rev-parse --short=7 HEAD
                  OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  execute_process(COMMAND ${git} -C "${SOURCE_DIR}" --no-optional-locks status --porcelain
                          --untracked-files=no
                  OUTPUT_VARIABLE changed ERROR_QUIET)
endif()
if(NOT commit MATCHES "^[0-9A-Za-z.-]*$")
  message(FATAL_ERROR "PERMEA_COMMIT may hold only letters, digits, dots and hyphens: ${commit}")
endif()

if(NOT commit STREQUAL "")
  string(APPEND VERSION "+g${commit}")
endif()
if(NOT changed STREQUAL "")
  string(APPEND VERSION ".dirty")
endif()
file(CONFIGURE OUTPUT "${OUTPUT}" CONTENT [[
namespace permea {
extern const char* const kProductVersion = "@VERSION@";
}
]] @ONLY)
