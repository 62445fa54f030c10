#include "tests/end_to_end/terminal.h"

#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "client/cli/output/text.h"
#include "nlohmann/json.hpp"

namespace permea {
namespace {

Record RecordOf(const nlohmann::json& object) {
  Record record;
  for (const auto& item : object.items()) record.fields[item.key()] = item.value().dump();
  return record;
}

}  // namespace

double Record::Number(const std::string& name) const {
  return nlohmann::json::parse(fields.at(name)).get<double>();
}

std::string Record::Text(const std::string& name) const {
  return nlohmann::json::parse(fields.at(name)).get<std::string>();
}

std::vector<Record> Outcome::Records() const {
  const nlohmann::json array = nlohmann::json::parse(output);
  EXPECT_TRUE(array.is_array()) << output;
  std::vector<Record> records;
  for (const nlohmann::json& object : array) records.push_back(RecordOf(object));
  return records;
}

Record Outcome::OneRecord() const {
  const nlohmann::json object = nlohmann::json::parse(output);
  EXPECT_TRUE(object.is_object()) << output;
  return RecordOf(object);
}

Process::Process(const std::string& folder, const std::string& shell_line) {
  const std::string script =
      "unset PERMEA_SERVER PERMEA_DATA; PATH=" + cli::ShellWord(PERMEA_PROGRAMS) + ":$PATH; cd " +
      cli::ShellWord(folder) + "; exec </dev/null >" + cli::ShellWord(streams_ / "output") + " 2>" +
      cli::ShellWord(streams_ / "errors") + "; " + shell_line;
  id_ = fork();
  if (id_ != 0) return;
  execl("/bin/sh", "sh", "-c", script.c_str(), nullptr);
  _exit(127);
}

Process::~Process() {
  Signal(SIGKILL);
  Wait();
}

void Process::Signal(int number) const {
  if (id_ > 0) kill(id_, number);
}

Outcome Process::SoFar() const {
  return {.output = streams_.Read("output"), .errors = streams_.Read("errors")};
}

Outcome Process::Wait() {
  int status = 0;
  const bool exited = id_ > 0 && waitpid(id_, &status, 0) == id_ && WIFEXITED(status);
  id_ = 0;
  Outcome outcome = SoFar();
  if (exited) outcome.status = WEXITSTATUS(status);
  return outcome;
}

bool Eventually(const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(40));
  }
  return true;
}

void Terminal::TearDown() {
  if (!std::filesystem::exists(folder_ / "permea-data")) return;
  for (const Record& job : Json("permea jobs").Records()) {
    if (job.Text("state") == "running") Run("permea cancel " + job.Text("id"));
  }
}

std::unique_ptr<Process> Terminal::Start(const std::string& line) const {
  return std::make_unique<Process>(folder_.path(), "exec " + line);
}

Outcome Terminal::Run(const std::string& line) const {
  return Process(folder_.path(), line).Wait();
}

Outcome Terminal::Json(const std::string& line) const {
  Outcome outcome = Run(line + " --format json");
  EXPECT_EQ(outcome.status, 0) << line << "\n" << outcome.errors;
  return outcome;
}

std::string Terminal::StartServer() {
  server_ = Start("permea-server --data served --listen 127.0.0.1:0 --threads 1");
  EXPECT_TRUE(Eventually([&] { return server_->SoFar().output.ends_with('\n'); }));
  std::string line = server_->SoFar().output;
  line.pop_back();
  return line.substr(line.rfind(' ') + 1);
}

std::string Terminal::AwaitTours(size_t index, const std::string& place) const {
  std::vector<Record> jobs;
  EXPECT_TRUE(Eventually([&] {
    jobs = Json("permea jobs " + place).Records();
    return jobs.size() > index && jobs[index].Number("tours") > 0;
  }));
  return jobs.at(index).Text("id");
}

}  // namespace permea
