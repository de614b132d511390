#pragma once

#include <gtest/gtest.h>

#include <string>
#include <string_view>

// The files that tests read and write.
namespace mcptt::test {

// A path under the project's root.
std::string source_path(std::string_view relative);

// Other people's schemas, samples and scenarios lie in ../shared, beside the project, where there is one.
std::string shared_path(std::string_view relative);
bool has_shared();

#define SKIP_WITHOUT_SHARED() \
  if (!::mcptt::test::has_shared()) GTEST_SKIP() << "skipped: ../shared is absent"

// Throws when the file cannot be read.
std::string contents_of(const std::string& path);

// A new folder that is removed with all that it holds.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  std::string path(std::string_view name = {}) const;
  // Gives the new file's path.
  std::string write(std::string_view name, std::string_view bytes) const;

 private:
  std::string root_;
};

}  // namespace mcptt::test
