#include "server/mcpttctl/import.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <map>

#include "policy/profile.hpp"
#include "policy/service_config.hpp"
#include "stack/base/file.hpp"
#include "stack/base/text.hpp"
#include "stack/bodies/xml.hpp"

namespace mcptt::ctl {
namespace {

namespace fs = std::filesystem;

struct Document {
  std::string path;
  std::string xml;
};

// By their user. The service configuration is nobody's, and so comes first.
using Documents = std::map<McpttId, Document>;

// By their real path, so that a file that is named twice is read once.
using Files = std::map<fs::path, std::string>;

Result<Files> find_files(std::span<const std::string> paths) try {
  Files files;
  for (const auto& path : paths) {
    if (!fs::is_directory(path)) {
      files.emplace(fs::weakly_canonical(fs::absolute(path)), path);
      continue;
    }
    for (const auto& entry : fs::recursive_directory_iterator(path)) {
      if (entry.is_directory() || !equals_ignoring_case(entry.path().extension().string(), ".xml")) continue;
      files.emplace(fs::weakly_canonical(entry.path()), entry.path());
    }
  }
  if (files.empty()) return fail("there is no .xml file to import");
  return files;
} catch (const fs::filesystem_error& error) {
  return fail(fmt::format("cannot read {}: {}", error.path1().string(), error.code().message()));
}

Result<McpttId> owner_of(std::string_view xml) {
  const auto profile = bodies::XmlDocument::parse(xml, "mcptt-user-profile");
  if (profile) return policy::parse_profile(xml).map([](const policy::Profile& read) { return read.id; });
  const auto service = bodies::XmlDocument::parse(xml, "service-configuration-info");
  if (service) return policy::parse_service_config(xml).map([](const auto&) { return McpttId(); });
  // Only a complaint about the root differs between the two.
  if (profile.error().message == service.error().message) return fail(profile);
  return fail("the root element is neither <mcptt-user-profile> nor <service-configuration-info>",
              profile.error().line);
}

Result<> add_document(const std::string& path, Documents& documents) {
  auto xml = read_file(path);
  if (!xml) return fail(xml);
  const auto owner = owner_of(*xml);
  if (!owner)
    return fail(fmt::format("{}:{}: {}", path, std::max(owner.error().line, 1), owner.error().message));
  const auto [place, is_first] = documents.try_emplace(*owner, Document{path, std::move(*xml)});
  if (is_first) return {};
  const std::string what = owner->empty() ? "a service configuration" : "a profile of " + owner->str();
  return fail(fmt::format("{}: this is {}, and so is {}", path, what, place->second.path));
}

Result<Documents> read_documents(const Files& files) {
  Documents documents;
  for (const auto& [real_path, path] : files) {
    if (const auto added = add_document(path, documents); !added) {
      fmt::print(stderr, "{}\n", one_line(added.error().message));
    }
  }
  if (documents.size() == files.size()) return documents;
  return fail(fmt::format("nothing was imported: faults in {} of {} files", files.size() - documents.size(),
                          files.size()));
}

Result<http::Response> store(AdminClient& server, const McpttId& owner, const std::string& xml) {
  if (owner.empty())
    return server.send("PUT", "service-config", "application/vnd.3gpp.mcptt-service-config+xml", xml);
  return server.send("PUT", path_of(owner, "profile"), "application/vnd.3gpp.mcptt-user-profile+xml", xml);
}

}  // namespace

Result<> import_documents(AdminClient& server, std::span<const std::string> paths) {
  const auto documents = find_files(paths).and_then(read_documents);
  if (!documents) return fail(documents);
  std::size_t stored = 0;
  std::size_t new_users = 0;
  for (const auto& [owner, document] : *documents) {
    const auto response = store(server, owner, document.xml);
    if (!response) {
      return fail(fmt::format("{}: {} ({} of {} files were imported before it)", document.path,
                              response.error().message, stored, documents->size()));
    }
    ++stored;
    if (response->status == 201) ++new_users;
  }
  const bool service = documents->contains(McpttId());
  const std::size_t profiles = stored - (service ? 1 : 0);
  fmt::print("Imported {} user profile{} ({} new){}.\n", profiles, profiles == 1 ? "" : "s", new_users,
             service ? " and the service configuration" : "");
  return {};
}

}  // namespace mcptt::ctl
