#include "server/transport/known_fields.h"

#include <vector>

#include "absl/strings/str_cat.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/unknown_field_set.h"

namespace permea::server {

absl::Status CheckFieldsAreKnown(const google::protobuf::Message& request) {
  const google::protobuf::Reflection& reflection = *request.GetReflection();
  if (const auto& unknown = reflection.GetUnknownFields(request); !unknown.empty()) {
    return absl::UnimplementedError(absl::StrCat(
        "this server does not know field ", unknown.field(0).number(), " of ",
        request.GetTypeName(), "; it is older than the client, so use a newer server"));
  }
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  reflection.ListFields(request, &fields);
  absl::Status status;
  for (const google::protobuf::FieldDescriptor* field : fields) {
    if (field->message_type() == nullptr) continue;
    if (!field->is_repeated()) {
      status.Update(CheckFieldsAreKnown(reflection.GetMessage(request, field)));
      continue;
    }
    for (int i = 0; status.ok() && i < reflection.FieldSize(request, field); ++i) {
      status = CheckFieldsAreKnown(reflection.GetRepeatedMessage(request, field, i));
    }
  }
  return status;
}

}  // namespace permea::server
