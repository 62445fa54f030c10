// Who gets in: tokens and their roles, TLS, and addresses beyond loopback.
#include <filesystem>
#include <fstream>
#include <random>

#include "absl/strings/match.h"
#include "client/client.h"
#include "gmock/gmock.h"
#include "server/access/policy.h"
#include "tests/certificates.h"
#include "tests/server/network.h"
#include "tests/server/served.h"

namespace permea::server {
namespace {

constexpr absl::StatusCode kUnknownCaller = absl::StatusCode::kUnauthenticated;
constexpr absl::StatusCode kBadSetting = absl::StatusCode::kInvalidArgument;
constexpr absl::StatusCode kShutOut = absl::StatusCode::kUnavailable;

TEST(TokenFile, IsReadAsPeopleWriteIt) {
  EXPECT_EQ(Tokens::Parse("bare")->RightOf("bare"), Right::kWrite);
  const Tokens tokens =
      Tokens::Parse("\xEF\xBB\xBF# ours\r\n\r\n a#b \tread-only # Ann\r\nc+/= read-write\nd # e\n")
          .value();
  EXPECT_EQ(tokens.RightOf("a#b"), Right::kRead);
  EXPECT_EQ(tokens.RightOf("c+/="), Right::kWrite);
  EXPECT_EQ(tokens.RightOf("d"), Right::kWrite);
  for (const char* other : {"", "#", "ours", "a", "Ann", "e", "read-only", "read-write"}) {
    EXPECT_EQ(tokens.RightOf(other), Right::kNone) << other;
  }
}

TEST(TokenFile, NamesABadLineWithoutQuotingIt) {
  for (const char* line : {"secret readonly", "read-only secret", " read-write", "s\xC3\xA9 ",
                           "secret read-only secret", "first read-only", "my secret"}) {
    const absl::Status status = Tokens::Parse(std::string("first\n") + line).status();
    EXPECT_TRUE(Refused(status, kBadSetting, "line 2")) << line;
    EXPECT_FALSE(absl::StrContains(status.message(), "secret")) << status;
  }
  EXPECT_TRUE(Refused(Tokens::Parse("# none\n\n").status(), kBadSetting, "no token"));
}

TEST(TokenFile, KnowsItsTokensAndNoneThatAreNearlyThem) {
  std::mt19937 random(1);
  std::vector<std::string> words(50);
  std::string file;
  for (size_t i = 0; i < words.size(); ++i) {
    while (words[i].size() < 8 + i) words[i] += static_cast<char>('$' + random() % 90);
    file += words[i] + (i % 2 == 0 ? " read-only\n" : "\n");
  }
  const Tokens tokens = Tokens::Parse(file).value();
  for (size_t i = 0; i < words.size(); ++i) {
    EXPECT_EQ(tokens.RightOf(words[i]), i % 2 == 0 ? Right::kRead : Right::kWrite);
    std::string changed = words[i];
    changed[random() % changed.size()] ^= 1 << random() % 7;
    for (const std::string& near :
         {changed, words[i] + "x", words[i] + '\0', words[i].substr(0, words[i].size() - 1)}) {
      EXPECT_EQ(tokens.RightOf(near), Right::kNone);
    }
  }
}

class Access : public testing::Test {
 protected:
  Access() { std::ofstream(files_ / "tokens") << "writer\nreader read-only\n"; }

  AccessOptions Tls() const {
    return {.tls_cert_file = files_ / "server.crt", .tls_key_file = files_ / "server.key"};
  }
  TlsOptions Showing(const std::string& name) const {
    return {files_ / "ca.crt", files_ / name + ".crt", files_ / name + ".key"};
  }
  static ServerOptions Guarded(AccessOptions access) {
    return {.tcp_address = "127.0.0.1:0", .access = std::move(access)};
  }
  static absl::Status Visit(const Served& served, ClientOptions options) {
    options.connect_timeout = std::chrono::minutes(1);
    options.retries = 0;
    const absl::StatusOr<Client> client = Client::Connect(served.server->tcp_address(), options);
    return client.ok() ? client->ListJobs().status() : client.status();
  }

  ScratchFolder files_;
};

// It goes through the API's own list, so that it covers a new call too.
TEST_F(Access, EveryCallNeedsATokenAndEveryChangeAWriters) {
  const Served served(Guarded({.token_file = files_ / "tokens"}));
  const google::protobuf::ServiceDescriptor& api =
      *google::protobuf::DescriptorPool::generated_pool()->FindServiceByName("permea.v1.Permea");
  for (const std::string& door : {served.server->tcp_address(), served.server->guest_address()}) {
    Caller guest;
    guest.Connect(door);
    for (int i = 0; i < api.method_count(); ++i) {
      const std::string name(api.method(i)->name());
      SCOPED_TRACE(testing::Message() << door << " " << name);
      const std::string path = "/permea.v1.Permea/" + name;
      const auto with = [&](const std::string& header) {
        return ExchangeBytes(guest.channel(), path, "", header).status();
      };
      const absl::Status for_owner = ExchangeBytes(served.channel(), path, "").status();
      EXPECT_FALSE(absl::IsUnauthenticated(for_owner) || absl::IsPermissionDenied(for_owner));
      EXPECT_TRUE(Refused(with(""), kUnknownCaller, "PERMEA_TOKEN"));
      EXPECT_TRUE(Refused(with("writer"), kUnknownCaller, "Bearer"));
      EXPECT_TRUE(Refused(with("Bearer Writer"), kUnknownCaller, "does not know"));
      EXPECT_EQ(with("bearer writer"), for_owner);
      const bool changes =
          testing::Value(name, testing::ContainsRegex("^(Create|Cancel|Resume|Delete|Import)"));
      EXPECT_EQ(with("Bearer reader").code(),
                changes ? absl::StatusCode::kPermissionDenied : for_owner.code());
    }
  }
  EXPECT_EQ(RightNeededFor("/permea.v1.Permea/NotYetInvented"), Right::kWrite);
  EXPECT_EQ(RightNeededFor(""), Right::kWrite);
}

TEST_F(Access, AStrangerGetsHealthAloneAndIsRefusedBeforeItsRequestIsRead) {
  Served served(Guarded({.token_file = files_ / "tokens"}));
  const Client client = Client::Connect(served.server->tcp_address()).value();
  EXPECT_EQ(client.CheckHealth(), absl::OkStatus());
  EXPECT_EQ(client.WithToken("reader").ListJobs().status(), absl::OkStatus());
  EXPECT_TRUE(absl::IsNotFound(client.WithToken("reader").WatchJob("1").status()));
  EXPECT_TRUE(absl::IsUnauthenticated(client.ListJobs().status()));
  EXPECT_TRUE(Refused(client.WithToken("a\nb").ListJobs().status(), kUnknownCaller, "malformed"));

  served.Connect(served.server->tcp_address());
  const char* reflect = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo";
  EXPECT_TRUE(ExchangeBytes(served.channel(), reflect, "\x3a\x01*", "Bearer reader").ok());
  for (const char* path : {reflect, "/grpc.health.v1.Health/Watch", "/permea.v1.Permea/Query"}) {
    EXPECT_EQ(ExchangeBytes(served.channel(), path, std::nullopt).status().code(), kUnknownCaller);
  }
}

TEST_F(Access, TlsAdmitsOnlyClientsThatCheckTheServer) {
  MakeCertificates(files_);
  const Served served(Guarded(Tls()));
  const std::string ca = files_ / "ca.crt";
  EXPECT_EQ(Visit(served, {.tls = {{ca}}}), absl::OkStatus());
  EXPECT_EQ(Visit(served, {.tls = {{.ca_cert_file = ca, .server_name = "permea.test"}}}),
            absl::OkStatus());
  EXPECT_TRUE(Refused(Visit(served, {}), kShutOut, "--tls"));
  EXPECT_TRUE(Refused(Visit(served, {.tls = TlsOptions()}), kShutOut, "--ca-cert"));
  EXPECT_TRUE(Refused(Visit(served, {.tls = {{files_ / "rogue.crt"}}}), kShutOut, "--ca-cert"));
  EXPECT_TRUE(Refused(Visit(served, {.tls = {{.ca_cert_file = ca, .server_name = "other.test"}}}),
                      kShutOut, "--tls-name"));
  EXPECT_TRUE(Refused(Visit(served, {.tls = {{files_ / "ca.key"}}}), kBadSetting, "ca.key"));
  EXPECT_TRUE(Refused(Visit(Served(Guarded({})), {.tls = {{ca}}}), kShutOut, "uses TLS"));
}

TEST_F(Access, MutualTlsWantsACertificateAndStillTheToken) {
  MakeCertificates(files_);
  AccessOptions access = Tls();
  access.tls_client_ca_file = files_ / "ca.crt";
  EXPECT_EQ(Visit(Served(Guarded(access)), {.tls = Showing("client")}), absl::OkStatus());
  access.token_file = files_ / "tokens";
  const Served served(Guarded(access));
  EXPECT_EQ(Visit(served, {.token = "reader", .tls = Showing("client")}), absl::OkStatus());
  EXPECT_TRUE(Refused(Visit(served, {.tls = Showing("client")}), kUnknownCaller, "token"));
  for (const TlsOptions& tls : {TlsOptions{files_ / "ca.crt"}, Showing("rogue")}) {
    EXPECT_TRUE(Refused(Visit(served, {.token = "writer", .tls = tls}), kShutOut, "--client-cert"));
  }
  TlsOptions mixed_up = Showing("client");
  mixed_up.client_key_file = files_ / "rogue.key";
  EXPECT_TRUE(Refused(Visit(served, {.tls = mixed_up}), kShutOut, "--client-key"));
}

TEST_F(Access, AServerWithAWrongFileDoesNotStart) {
  MakeCertificates(files_);
  const auto start = [&](AccessOptions access) {
    return Server::Start({.data_directory = files_ / "data", .access = std::move(access)}).status();
  };
  const std::string cert = files_ / "server.crt";
  const std::string key = files_ / "server.key";
  for (const std::string& path : {std::string(), files_ / "missing", files_.path()}) {
    EXPECT_TRUE(Refused(start({.token_file = path}), kBadSetting, "cannot be read"));
  }
  EXPECT_TRUE(Refused(start({.tls_cert_file = cert}), kBadSetting, "--tls-key"));
  EXPECT_TRUE(Refused(start({.tls_client_ca_file = cert}), kBadSetting, "--tls-cert"));
  EXPECT_TRUE(Refused(start({{}, key, cert}), kBadSetting, "no certificate"));
  EXPECT_TRUE(Refused(start({{}, cert, cert}), kBadSetting, "no private key"));
  EXPECT_TRUE(Refused(start({{}, cert, files_ / "ca.key"}), kBadSetting, "not the key"));
  EXPECT_TRUE(Refused(start({{}, cert, key, key}), kBadSetting, "--tls-client-ca"));
  EXPECT_FALSE(std::filesystem::exists(files_ / "data"));
}

TEST_F(Access, AnAddressBeyondLoopbackNeedsAuthenticationOrAFlag) {
  MakeCertificates(files_);
  for (const AccessOptions& access : {AccessOptions(), Tls()}) {
    const ServerOptions options = {
        .data_directory = files_ / "data", .tcp_address = "0.0.0.0:0", .access = access};
    EXPECT_TRUE(Refused(Server::Start(options).status(), kBadSetting, "--allow-unauthenticated"));
  }
  for (const char* address : {"127.0.0.1:1", "127.9.9.9:1", "[::1]:1", "localhost:1"}) {
    EXPECT_TRUE(IsLoopback(address)) << address;
  }
  for (const char* address : {"0.0.0.0:1", "[::]:1", "0:1", "128.0.0.1:1", "1.0.0.127:1", ""}) {
    EXPECT_FALSE(IsLoopback(address)) << address;
  }
}

TEST_F(Access, WhatIsUnwiseIsLogged) {
  MakeCertificates(files_);
  const auto warnings = [](const AccessOptions& access, bool exposed) {
    std::vector<std::string> events;
    const Log log = {[&](const LogEntry& entry) { events.emplace_back(entry.event); }};
    EXPECT_EQ(AccessPolicy::Load(access, exposed, log).status(), absl::OkStatus());
    return events;
  };
  using testing::ElementsAre;
  EXPECT_THAT(warnings({.allow_unauthenticated = true}, true), ElementsAre("no_authentication"));
  const std::string file = files_ / "tokens";
  std::filesystem::permissions(file, std::filesystem::perms::all);
  EXPECT_THAT(warnings({file}, false), ElementsAre("short_token", "readable_secret"));
  std::ofstream(file) << std::string(32, 'x');
  std::filesystem::permissions(file, std::filesystem::perms::owner_all);
  EXPECT_THAT(warnings({file}, true), ElementsAre("tokens_in_clear"));
  AccessOptions sound = Tls();
  sound.token_file = file;
  EXPECT_THAT(warnings(sound, true), ElementsAre());
}

}  // namespace
}  // namespace permea::server
