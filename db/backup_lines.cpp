#include "db/backup_lines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "db/backup.hpp"
#include "stack/base/text.hpp"

namespace mcptt::db {
namespace backup {
namespace {

constexpr std::string_view version = "version=1";
constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";

std::string last_line(const boost::crc_32_type& checksum) {
  return fmt::format("end\tcrc32={:08x}", checksum.checksum());
}

Result<> check_first_line(std::string_view line) {
  if (line.find('\0') != std::string_view::npos)
    return fail("this is UTF-16 or binary, but a backup is ASCII; use the file as it was exported");
  if (!line.starts_with(signature)) return fail("this is not a backup from mcpttctl export");
  const auto stated = cut(line, '\t').second;
  if (stated == version) return {};
  if (stated.starts_with("version=") && parse_number<unsigned>(cut(stated, '=').second))
    return fail(fmt::format("this backup has {}, and this mcpttctl reads only {}", stated, version));
  return fail("the first line has been altered; use the file as it was exported");
}

}  // namespace

void append_escaped(std::string& line, std::string_view value) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  const auto is_plain = [](char c) { return c >= ' ' && c <= '~' && c != '%'; };
  while (!value.empty()) {
    auto plain = static_cast<std::size_t>(std::ranges::find_if_not(value, is_plain) - value.begin());
    if (plain == value.size() && value.back() == ' ') --plain;  // an editor might trim it
    line.append(value.substr(0, plain));
    if (plain == value.size()) return;
    const auto octet = static_cast<unsigned char>(value[plain]);
    line.append({'%', digits[octet >> 4U], digits[octet & 15U]});
    value.remove_prefix(plain + 1);
  }
}

LineWriter::LineWriter(std::FILE* file) : file_(file) { write(fmt::format("{}\t{}", signature, version)); }

void LineWriter::write(std::string_view line) {
  checksum_.process_bytes(line.data(), line.size());
  std::fwrite(line.data(), 1, line.size(), file_);
  std::fputc('\n', file_);
}

void LineWriter::end() { write(last_line(checksum_)); }

Result<> read_lines(const std::string& path, const std::function<Result<>(std::string_view)>& take) {
  std::ifstream file(path, std::ios::binary);
  boost::crc_32_type checksum;
  enum class Place : std::uint8_t { start, items, end } place = Place::start;
  const auto read = [&](std::string_view line) -> Result<> {
    if (place == Place::end) return fail("there is more after the backup's last line");
    if (std::exchange(place, Place::items) == Place::start) return check_first_line(line);
    if (cut(line, '\t').first != "end")
      return file.eof() ? fail("the backup is cut short in this line") : take(line);
    place = Place::end;
    if (line == last_line(checksum)) return {};
    return fail("the checksum is wrong: the backup has been damaged or edited");
  };

  std::size_t number = 0;
  for (std::string text; std::getline(file, text);) {
    std::string_view line = text;
    if (++number == 1 && line.starts_with(byte_order_mark)) line.remove_prefix(byte_order_mark.size());
    line = line.substr(0, line.find_last_not_of(" \t\r") + 1);
    if (line.empty()) continue;
    if (const auto good = read(line); !good)
      return fail(fmt::format("{}:{}: {}", path, number, good.error().message));
    checksum.process_bytes(line.data(), line.size());
  }
  if (!file.eof()) return fail(fmt::format("cannot read {}: {}", path, std::strerror(errno)));
  if (place == Place::end) return {};
  return fail(fmt::format("{}:{}: the backup is cut short: its last line is missing", path, number + 1));
}

}  // namespace backup

bool is_backup(const std::string& path) {
  std::error_code unreadable;
  if (!std::filesystem::is_regular_file(path, unreadable)) return false;
  std::string start(64, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  std::erase_if(start, [](char c) { return c <= ' ' || c > '~'; });  // whatever it has been saved as
  return start.starts_with(backup::signature);
}

}  // namespace mcptt::db
