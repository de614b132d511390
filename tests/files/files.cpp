#include "tests/files/files.hpp"

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <stdexcept>

#include "stack/base/file.hpp"

namespace mcptt::test {

std::string source_path(std::string_view relative) {
  return std::string(MCPTT_SOURCE_DIR "/").append(relative);
}

std::string shared_path(std::string_view relative) { return source_path("../shared/").append(relative); }

bool has_shared() { return std::filesystem::is_directory(shared_path("samples")); }

std::string contents_of(const std::string& path) {
  auto bytes = read_file(path);
  if (!bytes) throw std::runtime_error(bytes.error().message);
  return *bytes;
}

TemporaryFolder::TemporaryFolder() : root_(std::filesystem::temp_directory_path() / "mcptt-XXXXXX") {
  if (mkdtemp(root_.data()) == nullptr) throw std::runtime_error("cannot make " + root_);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(root_, ignored);
}

std::string TemporaryFolder::path(std::string_view name) const { return (root_ + "/").append(name); }

std::string TemporaryFolder::write(std::string_view name, std::string_view bytes) const {
  auto file = path(name);
  std::filesystem::create_directories(std::filesystem::path(file).parent_path());
  if (!(std::ofstream(file, std::ios::binary) << bytes)) throw std::runtime_error("cannot write " + file);
  return file;
}

}  // namespace mcptt::test
