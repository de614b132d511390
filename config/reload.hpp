#pragma once

#include "config/settings.hpp"

// Which settings a running server takes in anew, and what differs between two readings of the file.
namespace mcptt::config {

struct Reading {
  Settings settings;
  // For each key that is set: its value in one spelling, and the contents of a file that it names.
  std::map<std::string, std::string> written;
};

// As load_settings().
Result<Reading> read_settings_file(const std::string& path);

// The keys that are set in only one, or differently.
std::vector<std::string> differing_keys(const Reading& one, const Reading& other);

std::vector<std::string> reloadable_keys();
bool is_reloadable(std::string_view key);

// Writes only the members of those keys, so other threads may go on reading the rest.
void take_reloadable(Settings& running, const Settings& fresh);

}  // namespace mcptt::config
