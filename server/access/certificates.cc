#include "server/access/certificates.h"

#include <openssl/err.h>
#include <openssl/pem.h>

#include <memory>

namespace permea::server {
namespace {

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

// Returns the first object in a PEM text, or null if it holds none.
template <typename T>
Owned<T> ReadPem(const std::string& text, T* (*read)(BIO*, T**, pem_password_cb*, void*),
                 void (*release)(T*)) {
  const Owned<BIO> source(BIO_new_mem_buf(text.data(), static_cast<int>(text.size())), BIO_vfree);
  // Without a callback OpenSSL would ask for a passphrase on the terminal.
  const auto no_passphrase = [](char*, int, int, void*) { return -1; };
  Owned<T> object(read(source.get(), nullptr, no_passphrase, nullptr), release);
  ERR_clear_error();
  return object;
}

Owned<X509> FirstCertificate(const std::string& text) {
  return ReadPem(text, PEM_read_bio_X509, X509_free);
}

}  // namespace

absl::Status CheckCertificate(const std::string& certificates) {
  if (FirstCertificate(certificates) != nullptr) return absl::OkStatus();
  return absl::InvalidArgumentError(
      "it holds no certificate; give a PEM file, which has a line BEGIN CERTIFICATE");
}

absl::Status CheckKey(const std::string& key, const std::string& certificates) {
  const Owned<EVP_PKEY> parsed = ReadPem(key, PEM_read_bio_PrivateKey, EVP_PKEY_free);
  if (parsed == nullptr) {
    return absl::InvalidArgumentError(
        "it holds no private key that can be read; give a PEM file without a passphrase");
  }
  const bool matches =
      X509_check_private_key(FirstCertificate(certificates).get(), parsed.get()) == 1;
  ERR_clear_error();
  if (matches) return absl::OkStatus();
  return absl::InvalidArgumentError(
      "it is not the key of the first certificate in --tls-cert; give the pair that was made "
      "together");
}

bool HasExpired(const std::string& certificates) {
  return X509_cmp_current_time(X509_get0_notAfter(FirstCertificate(certificates).get())) < 0;
}

}  // namespace permea::server
