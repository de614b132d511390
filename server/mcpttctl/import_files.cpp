#include "server/mcpttctl/import_files.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <map>

#include "stack/base/text.hpp"

namespace mcptt::ctl {
namespace {

bool has_xml_name(const std::filesystem::path& path) {
  return equals_ignoring_case(path.extension().string(), ".xml");
}

}  // namespace

Result<std::vector<std::string>> find_import_files(std::span<const std::string> paths) try {
  namespace fs = std::filesystem;
  std::map<fs::path, std::string> by_real_path;
  for (const auto& path : paths) {
    if (!fs::is_directory(path)) {
      by_real_path.emplace(fs::is_other(path) ? fs::path(path) : fs::weakly_canonical(fs::absolute(path)),
                           path);
      continue;
    }
    for (const auto& entry : fs::recursive_directory_iterator(path)) {
      // macOS keeps a file's attributes in another beside it.
      const bool is_document =
          has_xml_name(entry.path()) && !entry.path().filename().string().starts_with("._");
      if (is_document && !entry.is_directory())
        by_real_path.emplace(fs::weakly_canonical(entry.path()), entry.path());
    }
  }
  if (by_real_path.empty())
    return fail("there is no .xml file to import; a CSV file must be named by itself");
  std::vector<std::string> files;
  files.reserve(by_real_path.size());
  for (auto& [real_path, path] : by_real_path) files.push_back(std::move(path));
  return files;
} catch (const std::filesystem::filesystem_error& error) {
  return fail(fmt::format("cannot read {}: {}", error.path1().string(), error.code().message()));
}

bool holds_xml(const std::string& path, std::string_view bytes) {
  using std::string_view_literals::operator""sv;
  const auto first = bytes.find_first_not_of("\xef\xbb\xbf\xfe\xff\0 \t\r\n"sv);
  return has_xml_name(path) || (first != std::string_view::npos && bytes[first] == '<');
}

}  // namespace mcptt::ctl
