// Makes authorities and certificates with the openssl program, as docs/access.md does.
#ifndef PERMEA_TESTS_CERTIFICATES_H_
#define PERMEA_TESTS_CERTIFICATES_H_

#include <cstdlib>
#include <string>

#include "gtest/gtest.h"
#include "tests/scratch_folder.h"

namespace permea {

// Writes NAME.crt and NAME.key for these names:
//   ca       an authority
//   server   from ca, for 127.0.0.1 and permea.test
//   client   from ca
//   rogue    an authority of its own
inline void MakeCertificates(const ScratchFolder& folder) {
  const std::string script = "cd '" + folder.path() + "'" + R"(
    make() {
      name=$1; shift
      openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -days 2 \
        -subj "/CN=$name" -keyout "$name.key" -out "$name.crt" "$@" 2>/dev/null || exit 1
    }
    signed="-CA ca.crt -CAkey ca.key -addext basicConstraints=CA:FALSE"
    make ca
    make rogue
    make client $signed
    make server $signed -addext subjectAltName=IP:127.0.0.1,DNS:permea.test)";
  ASSERT_EQ(std::system(script.c_str()), 0);
}

}  // namespace permea

#endif  // PERMEA_TESTS_CERTIFICATES_H_
