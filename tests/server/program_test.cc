// permea-server as a process: its exit statuses, its signals, and being killed.
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <filesystem>
#include <thread>

#include "absl/strings/strip.h"
#include "gmock/gmock.h"
#include "tests/server/served.h"

namespace permea::server {
namespace {

class ServerProcess {
 public:
  explicit ServerProcess(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), PERMEA_SERVER_PROGRAM);
    std::vector<char*> argv(arguments.size() + 1);
    for (size_t i = 0; i < arguments.size(); ++i) argv[i] = arguments[i].data();
    std::array<int, 2> ends{};
    EXPECT_EQ(pipe(ends.data()), 0);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
    EXPECT_EQ(posix_spawn(&pid_, argv[0], &actions, nullptr, argv.data(), environ), 0);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    output_ = fdopen(ends[0], "r");
  }

  ~ServerProcess() {
    End(SIGKILL);
    std::fclose(output_);
  }

  std::string ReadLine() {
    std::string line;
    for (int c = 0; (c = std::fgetc(output_)) != EOF && c != '\n';) line += static_cast<char>(c);
    return line;
  }

  std::string ReadAddress() {
    std::string line = ReadLine();
    while (line.starts_with("time=")) line = ReadLine();  // the log
    return std::string(absl::StripPrefix(line, "listening on "));
  }

  // Returns the exit status, or -1. Signal 0 only waits.
  int End(int signal) {
    if (pid_ <= 0) return -1;
    kill(pid_, signal);
    int status = 0;
    waitpid(std::exchange(pid_, 0), &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }

 private:
  pid_t pid_ = 0;
  std::FILE* output_;
};

TEST(Program, ExitsWithTwoForBadUsageAndOneForAFailure) {
  const Served holder;
  const std::string& held = holder.options.data_directory;
  ServerProcess version({"--version"});
  EXPECT_EQ(version.ReadLine(), "permea-server " + ProductVersion());
  EXPECT_EQ(version.End(0), 0);
  EXPECT_EQ(ServerProcess({}).End(0), 2);
  EXPECT_EQ(ServerProcess({"--data", held, "--listen", "nowhere"}).End(0), 2);
  EXPECT_EQ(ServerProcess({"--data", held, "--listen", "127.0.0.1:0", "--threads=-1"}).End(0), 2);
  for (const char* wrong : {"--memory=lots", "--memory=0", "--log-format=xml", "--metrics=9464"}) {
    EXPECT_EQ(ServerProcess({"--data", held, "--listen", "127.0.0.1:0", wrong}).End(0), 2) << wrong;
  }
  ServerProcess second({"--data", held, "--listen", "127.0.0.1:0"});
  EXPECT_THAT(second.ReadLine(), testing::HasSubstr("another Permea process"));
  EXPECT_EQ(second.End(0), 1);
}

TEST(Program, HasAVersionThatNamesItsCommitIfThereIsOne) {
  const ScratchFolder folder;
  const auto version_after = [&](const std::string& commands, const std::string& settings) {
    const std::string script = "cd '" + folder.path() + "' && " + commands +
                               " && cmake -DOUTPUT=version.cc -DVERSION=1.2.3 " + settings +
                               " -P '" PERMEA_WRITE_VERSION "'";
    EXPECT_EQ(std::system(script.c_str()), 0) << script;
    const std::string source = folder.Read("version.cc");
    return source.substr(source.find('"') + 1, source.rfind('"') - source.find('"') - 1);
  };
  const std::string here = "-DSOURCE_DIR=.";
  EXPECT_EQ(version_after("touch file", here), "1.2.3");
  const std::string committed = version_after(
      "git init -q && git add file && git -c user.name=a -c user.email=a@b -c commit.gpgsign=false "
      "commit -qm one && git rev-parse HEAD > head",
      here);
  EXPECT_EQ(committed, "1.2.3+g" + folder.Read("head").substr(0, 7));
  const auto written = std::filesystem::last_write_time(folder / "version.cc");
  EXPECT_EQ(version_after("true", here), committed);
  EXPECT_EQ(std::filesystem::last_write_time(folder / "version.cc"), written);
  EXPECT_EQ(version_after("echo x > file", here), committed + ".dirty");
  EXPECT_EQ(version_after("true", here + " -DCOMMIT=abc"), "1.2.3+gabc");
  EXPECT_EQ(version_after("mkdir inner", "-DSOURCE_DIR=inner"), "1.2.3");
}

TEST(Program, ContinuesAfterSignalsAndKillsWithTheSameBits) {
  const std::string model = "model {name: 'pulled-bisolvent'} ";
  const std::string spec = model + "length: 24 seed: 11 budget {tours: 60000}";
  Served undisturbed;
  undisturbed.RunToSuccess(spec);

  const ScratchFolder folder;
  const std::vector<std::string> arguments = {"--data",      folder.path(),          "--listen",
                                              "127.0.0.1:0", "--checkpoint-seconds", "0.01"};
  Caller caller;
  for (int signal : {SIGKILL, SIGTERM, SIGKILL, SIGINT, SIGKILL}) {
    ServerProcess process(arguments);
    caller.Connect(process.ReadAddress());
    const bool first = caller.Call(&Caller::Stub::ListJobs, "").value().jobs().empty();
    const v1::Job before = caller.Get(first ? caller.Create(spec) : "1");
    // The first kill comes at once, and the others once there is new work to lose.
    for (v1::Job job = before;
         !first && job.state() == v1::Job::STATE_RUNNING && job.tours() < before.tours() + 5000;
         job = caller.Get("1")) {
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
    caller.Disconnect();
    EXPECT_EQ(process.End(signal), signal == SIGKILL ? -1 : 0);
  }

  ASSERT_TRUE(std::filesystem::is_socket(folder.path() + "/socket/permea.sock")) << "a stale one";
  ServerProcess process(arguments);
  process.ReadAddress();
  const LocalAddress address = FindLocalAddress(folder.path()).value();
  caller.Connect(address.target);
  EXPECT_EQ(caller.Await("1").tours(), 60000);
  EXPECT_TRUE(caller.HistogramBits(model, 24) == undisturbed.HistogramBits(model, 24));
}

}  // namespace
}  // namespace permea::server
