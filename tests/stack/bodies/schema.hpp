#pragma once

#include <array>
#include <cstdio>
#include <string>

#include "tests/files/files.hpp"

namespace mcptt::test {

// Has xmllint judge the file at `path` by one of the schemas in ../shared.
inline testing::AssertionResult fits_schema(const std::string& path, const std::string& schema) {
  const auto command =
      "xmllint --nonet --noout --schema '" + shared_path("schemas/" + schema) + "' '" + path + "' 2>&1";
  FILE* xmllint = popen(command.c_str(), "r");
  if (xmllint == nullptr) return testing::AssertionFailure() << "cannot start xmllint";
  std::string output;
  for (std::array<char, 256> line{}; std::fgets(line.data(), line.size(), xmllint) != nullptr;)
    output += line.data();
  return pclose(xmllint) == 0 ? testing::AssertionSuccess() : testing::AssertionFailure() << output;
}

}  // namespace mcptt::test
