// Protobuf's options for JSON, one of which has had another name since Protobuf 26.
#ifndef PERMEA_COMPAT_JSON_OPTIONS_H_
#define PERMEA_COMPAT_JSON_OPTIONS_H_

#include "google/protobuf/util/json_util.h"

namespace permea::compat {

// With these, a field that has no presence is printed even if it is 0 or empty.
template <typename Options = google::protobuf::util::JsonPrintOptions>
Options JsonOptionsWithDefaults() {
  Options options;
  if constexpr (requires { options.always_print_fields_with_no_presence; }) {
    options.always_print_fields_with_no_presence = true;
  } else {
    options.always_print_primitive_fields = true;
  }
  return options;
}

}  // namespace permea::compat

#endif  // PERMEA_COMPAT_JSON_OPTIONS_H_
