#ifndef PERMEA_SERVER_TRANSPORT_KNOWN_FIELDS_H_
#define PERMEA_SERVER_TRANSPORT_KNOWN_FIELDS_H_

#include "absl/status/status.h"
#include "google/protobuf/message.h"

namespace permea::server {

// A newer client may set a field that this server does not have. To go on without it would be to do
// something else than was asked, so such a request fails with kUnimplemented.
absl::Status CheckFieldsAreKnown(const google::protobuf::Message& request);

}  // namespace permea::server

#endif  // PERMEA_SERVER_TRANSPORT_KNOWN_FIELDS_H_
