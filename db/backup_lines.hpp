#pragma once

#include <boost/crc.hpp>
#include <cstdio>
#include <functional>
#include <string>
#include <string_view>

#include "stack/base/result.hpp"

// A backup's frame: a line with its version, one for each item, and one with a checksum of all before it.
namespace mcptt::db::backup {

inline constexpr std::string_view signature = "mcpttd-backup";

// As printable ASCII, with percent escapes.
void append_escaped(std::string& line, std::string_view value);

// A failure to write shows in ferror().
class LineWriter {
 public:
  explicit LineWriter(std::FILE* file);

  void write(std::string_view line);
  void end();

 private:
  std::FILE* file_;
  boost::crc_32_type checksum_;
};

// Gives each item's line to `take`. Line ends may be CRLF, and empty lines mean nothing. An error, also one
// of `take`, is "PATH:LINE: cause".
Result<> read_lines(const std::string& path, const std::function<Result<>(std::string_view)>& take);

}  // namespace mcptt::db::backup
