#ifndef PERMEA_CLIENT_CLI_COMMANDS_SUBMIT_JOB_H_
#define PERMEA_CLIENT_CLI_COMMANDS_SUBMIT_JOB_H_

#include <string>

#include "absl/strings/str_cat.h"
#include "client/cli/connection/service.h"
#include "client/cli/flags/model_flags.h"
#include "client/cli/output/sink.h"
#include "client/cli/output/text.h"
#include "core/base/status_macros.h"

namespace permea::cli {

// Creates the job, and the data directory if need be, and tells the user.
inline absl::StatusOr<v1::Job> SubmitJob(Service& service, const v1::CreateJobRequest& request,
                                         const std::string& remark = "") {
  service.options().create_directory = true;
  service.options().least_threads = request.spec().threads();
  PERMEA_ASSIGN_OR_RETURN(
      v1::Job job, service.Call([&](const Client& client) { return client.CreateJob(request); }));
  Tell(absl::StrCat("Job ", job.id(), ": ", ShortTitle(job.spec().model()), " to length ",
                    job.spec().length(), ".", remark));
  if (!job.advice().empty()) Tell("Note: " + OnOneLine(job.advice()));
  service.TellOfUnusedSettings();
  return job;
}

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_COMMANDS_SUBMIT_JOB_H_
