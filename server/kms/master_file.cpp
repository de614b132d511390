#include "server/kms/master_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "stack/base/file.hpp"

namespace mcptt::kms {
namespace {

bool write_durably(int file, std::string_view bytes) {
  while (!bytes.empty()) {
    const auto written = write(file, bytes.data(), bytes.size());
    if (written < 0) return false;
    bytes.remove_prefix(static_cast<std::size_t>(written));
  }
  return fsync(file) == 0;
}

}  // namespace

Result<> create_master_file(const std::string& path) {
  const auto failure = [&] {
    return fail(fmt::format("cannot write {}: {}", path, std::generic_category().message(errno)));
  };
  const keys::Secret text = keys::MasterSecrets::generate().text();
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  if (file < 0 && errno == EEXIST) return fail(path + " exists, and master secrets are never overwritten");
  if (file < 0) return failure();
  Result<> outcome;
  if (!write_durably(file, text.view())) {
    outcome = failure();
    unlink(path.c_str());
  }
  close(file);
  return outcome;
}

Result<keys::MasterSecrets> read_master_file(const std::string& path) {
  const auto text = read_file(path);
  if (!text) return fail(text.error().message + "; --create makes new master secrets");
  auto secrets = keys::MasterSecrets::read(*text);
  if (!secrets) return fail(fmt::format("{}: {}", path, secrets.error().describe()));
  return secrets;
}

}  // namespace mcptt::kms
