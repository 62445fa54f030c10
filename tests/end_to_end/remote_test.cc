// The two programs across a network: tokens, TLS, health, settings and restarts.
#include <csignal>

#include "gmock/gmock.h"
#include "tests/certificates.h"
#include "tests/end_to_end/terminal.h"

namespace permea {
namespace {

class Remote : public Terminal {
 protected:
  // Runs a line that starts a server, and returns its address.
  std::string Serve(const std::string& line) {
    server_ = Start(line);
    EXPECT_TRUE(Eventually([&] { return server_->SoFar().output.ends_with('\n'); }))
        << server_->SoFar().errors;
    const std::string said = server_->SoFar().output;
    const size_t start = said.rfind(' ') + 1;
    return said.substr(start, said.size() - start - 1);
  }

  static bool Says(const Process& process, const std::string& words) {
    return Eventually([&] { return process.SoFar().errors.find(words) != std::string::npos; });
  }
};

TEST_F(Remote, TokensAndCertificatesComeFromTheEnvironmentAndNeverShow) {
  MakeCertificates(folder_);
  Run("printf 'secret-of-the-writer\\nsecret-of-the-reader read-only\\n' > tokens");
  const std::string address = Serve(
      "env PERMEA_DATA=served PERMEA_LISTEN=127.0.0.1:0 PERMEA_TOKEN_FILE=tokens "
      "PERMEA_TLS_CERT=server.crt PERMEA_TLS_KEY=server.key PERMEA_TLS_CLIENT_CA=ca.crt "
      "PERMEA_MEMORY=1.5Gi PERMEA_THREADS=7 PERMEA_LOG_FORMAT=json PERMEA_LOG_LEVEL=debug "
      "PERMEA_ALLOW_UNAUTHENTICATED=0 PERMEA_METRICS= permea-server --threads 1");
  const std::string place =
      " --server " + address + " --ca-cert ca.crt --client-cert client.crt --client-key client.key";
  const std::string enumerate = " permea enumerate full --length 3 --detach" + place;
  const Outcome written = Json("PERMEA_TOKEN='secret-of-the-writer\n'" + enumerate);
  const Outcome denied = Run("PERMEA_TOKEN=secret-of-the-reader" + enumerate);
  const Outcome unknown = Run("PERMEA_TOKEN=secret-of-nobody" + enumerate);
  EXPECT_EQ(denied.status, 1);
  EXPECT_THAT(denied.errors, testing::HasSubstr("read-only"));
  EXPECT_EQ(unknown.status, 1);
  EXPECT_EQ(
      Json("PERMEA_TOKEN=secret-of-the-reader PERMEA_CA_CERT=ca.crt "
           "PERMEA_CLIENT_CERT=client.crt PERMEA_CLIENT_KEY=client.key permea jobs --server " +
           address)
          .Records()
          .size(),
      1);
  const Outcome distrustful = Run("PERMEA_TLS=1 permea jobs --server " + address);
  EXPECT_EQ(distrustful.status, 1);
  EXPECT_THAT(distrustful.errors, testing::MatchesRegex("permea: [^\n]*--ca-cert[^\n]*\n"));

  EXPECT_EQ(Json("permea health" + place).OneRecord().Text("status"), "serving");
  EXPECT_EQ(Run("PERMEA_DATA=served permea health").status, 0);
  server_->Signal(SIGTERM);
  const Outcome served = server_->Wait();
  EXPECT_EQ(Run("PERMEA_DATA=served permea health").status, 1);
  EXPECT_EQ(Run("permea health --data missing || test -e missing").status, 1);

  EXPECT_THAT(served.errors, testing::HasSubstr(R"("threads":1,"memory_bytes":1610612736})"));
  EXPECT_THAT(served.errors, testing::HasSubstr(R"("event":"call_refused","method":"CreateJob")"));
  for (const Outcome& outcome : {served, written, denied, unknown}) {
    EXPECT_THAT(outcome.output + outcome.errors, testing::Not(testing::HasSubstr("secret-of")));
  }
  EXPECT_EQ(Run("grep -r secret-of served").status, 1);
}

TEST_F(Remote, ATokenWorksWithoutTlsAndIsWarnedOfBeyondLoopback) {
  EXPECT_EQ(Run("permea-server --data served --listen 0.0.0.0:0").status, 2);
  Run("echo secret > token");
  const std::string address =
      Serve("permea-server --data served --listen 127.0.0.1:0 --token-file token");
  EXPECT_EQ(Run("permea jobs --server " + address).status, 1);
  EXPECT_EQ(Json("PERMEA_TOKEN=secret permea jobs --server " + address).errors, "");
  // Linux takes this address, which is no loopback one, to mean the machine itself.
  const std::string elsewhere = "0.0.0.0" + address.substr(address.find(':'));
  EXPECT_THAT(Json("PERMEA_TOKEN=secret permea jobs --server " + elsewhere).errors,
              testing::HasSubstr("unencrypted"));
}

TEST_F(Remote, RunAndWatchFollowAJobAcrossRestarts) {
  const std::string address = StartServer();
  const std::string place = " --reconnect 10m --server " + address;
  const auto run = Start("permea run localisation --length 8 --time 10m --format json" + place);
  AwaitTours(0, place);
  const auto watch = Start("permea watch 1 --format json" + place);
  ASSERT_TRUE(Says(*watch, "sampling"));
  const auto restart = [&](int signal, const std::string& news) {
    server_->Signal(signal);
    server_->Wait();
    EXPECT_TRUE(Says(*run, news) && Says(*watch, news));
    Serve("permea-server --threads 1 --data served --listen " + address);
    // Both are back once they have shown progress after the news.
    for (const Process* follower : {run.get(), watch.get()}) {
      EXPECT_TRUE(Eventually([&] { return !follower->SoFar().errors.ends_with("come back.\n"); }));
    }
  };
  restart(SIGKILL, "is lost");
  restart(SIGTERM, "has stopped");
  Json("permea cancel 1" + place);
  EXPECT_EQ(run->Wait().OneRecord().Text("state"), "cancelled");
  EXPECT_EQ(watch->Wait().OneRecord().Text("state"), "cancelled");
  EXPECT_EQ(Json("permea jobs" + place).Records().size(), 1);
}

TEST_F(Remote, AWatchDoesNotTakeAnotherStoresJobForItsOwn) {
  Json("permea enumerate full --length 2 --data other");
  const std::string address = StartServer();
  const auto run =
      Start("permea run localisation --length 8 --time 10m --reconnect 10m --server " + address);
  ASSERT_TRUE(Says(*run, "sampling"));
  server_.reset();
  Serve("permea-server --data other --listen " + address);
  const Outcome outcome = run->Wait();
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.errors, testing::HasSubstr("another store"));
}

}  // namespace
}  // namespace permea
