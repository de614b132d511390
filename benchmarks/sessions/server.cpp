#include "benchmarks/sessions/server.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "benchmarks/sessions/rig.hpp"
#include "stack/base/file.hpp"
#include "stack/base/text.hpp"
#include "stack/security/token_issuer.hpp"

namespace mcptt::bench {

Server::Server(std::string pid, const Host& host, std::string profile)
    : pid_(std::move(pid)),
      host_(host),
      profile_(std::move(profile)),
      token_secret_(must(read_secret("token.secret"))),
      admin_token_(must(read_secret("admin.token"))),
      admin_(Url{.host = host.to_string(), .port = 8080}) {}

McpttId Server::add_user(std::string_view name) {
  constexpr std::string_view alice = "sip:alice@mcptt.example.org";
  const std::string uri = fmt::format("sip:{}@mcptt.example.org", name);
  std::string profile = profile_;
  for (auto at = profile.find(alice); at != std::string::npos; at = profile.find(alice, at + 1))
    profile.replace(at, alice.size(), uri);
  const auto response = must(admin_.send({"PUT",
                                          fmt::format("/api/v1/users/{}/profile", percent_encode(uri)),
                                          {{"Authorization", "Bearer " + admin_token_},
                                           {"Content-Type", "application/vnd.3gpp.mcptt-user-profile+xml"}},
                                          std::move(profile)}));
  if (response.status != 201) throw std::runtime_error(uri + " was not added: " + response.body);
  return McpttId::parse(uri).value();
}

std::string Server::token_for(const McpttId& user) const {
  return security::issue_hs256(token_secret_, user, std::chrono::system_clock::now() + 1h);
}

double Server::metric(std::string_view prefix) {
  const std::string text = must(admin_.send({"GET", "/metrics"})).body;
  std::optional<double> sum;
  for (const auto line : split(text, "\n")) {
    if (line.starts_with(prefix)) sum = sum.value_or(0) + std::stod(std::string(cut(line, ' ').second));
  }
  if (!sum) throw std::runtime_error(fmt::format("there is no metric {}", prefix));
  return *sum;
}

std::size_t Server::table_size(std::string_view table) {
  return static_cast<std::size_t>(metric(fmt::format(R"(mcptt_table_entries{{table="{}"}})", table)));
}

double Server::resident_bytes() const {
  return 1024 * static_cast<double>(number_in("smaps_rollup", "Rss:"));
}

std::size_t Server::open_descriptors() const {
  const std::filesystem::directory_iterator entries(fmt::format("/proc/{}/fd", pid_));
  return static_cast<std::size_t>(std::distance(begin(entries), end(entries)));
}

std::size_t Server::descriptor_limit() const { return number_in("limits", "Max open files"); }

std::size_t Server::number_in(std::string_view file, std::string_view label) const {
  const std::string text = must(read_file(fmt::format("/proc/{}/{}", pid_, file)));
  return std::stoul(text.substr(text.find(label) + label.size()));
}

}  // namespace mcptt::bench
