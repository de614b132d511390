#include "stack/base/file.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

namespace mcptt {

Result<std::string> read_file(const std::string& path) {
  const auto failure = [&] {
    return fail("cannot read " + path + ": " + std::generic_category().message(errno));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) return failure();
  std::string bytes;
  std::array<char, 16384> block{};
  while (const auto size = std::fread(block.data(), 1, block.size(), file.get()))
    bytes.append(block.data(), size);
  if (std::ferror(file.get()) != 0) return failure();
  return bytes;
}

Result<std::string> read_secret(const std::string& path) {
  auto secret = read_file(path);
  if (!secret) return secret;
  if (secret->ends_with('\n')) secret->resize(secret->size() - (secret->ends_with("\r\n") ? 2 : 1));
  if (secret->empty()) return fail(path + " is empty");
  return secret;
}

}  // namespace mcptt
