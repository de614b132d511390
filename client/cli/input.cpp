#include "client/cli/input.hpp"

#include <poll.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

namespace mcptt::client {
namespace {

tl::unexpected<Error> unreadable(const std::string& name) {
  return fail("cannot read " + name + ": " + std::generic_category().message(errno));
}

}  // namespace

Result<Input> Input::open(const std::string& path) {
  if (path.empty()) return Input("standard input", File(stdin, [](std::FILE*) { return 0; }));
  File file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) return unreadable(path);
  return Input(path, std::move(file));
}

bool Input::is_terminal() const { return isatty(fileno(file_.get())) != 0; }

Result<std::optional<std::string>> Input::next_line() {
  constexpr std::size_t longest_line = 65536;
  constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
  while (!closed_ && unread_.find('\n') == std::string::npos) {
    if (unread_.size() > longest_line) return fail("the line is too long", line_number_ + 1);
    if (!is_readable()) return std::nullopt;
    if (const auto read = read_more(); !read) return fail(read);
  }
  if (at_end()) return std::nullopt;
  std::string line = unread_.substr(0, unread_.find('\n'));
  unread_.erase(0, line.size() + 1);
  if (++line_number_ == 1 && line.starts_with(byte_order_mark)) line.erase(0, byte_order_mark.size());
  return line;
}

// The descriptor may be shared with other processes, so it stays blocking.
bool Input::is_readable() const {
  pollfd input{fileno(file_.get()), POLLIN, 0};
  return poll(&input, 1, 0) > 0;
}

Result<> Input::read_more() {
  std::array<char, 4096> block{};
  const auto size = read(fileno(file_.get()), block.data(), block.size());
  if (size < 0 && errno != EINTR && errno != EAGAIN) return unreadable(name_);
  if (size > 0) unread_.append(block.data(), static_cast<std::size_t>(size));
  closed_ = size == 0;
  return {};
}

Result<std::vector<std::string>> split_words(std::string_view line) {
  enum class Place : std::uint8_t { between_words, in_word, in_quotes };
  std::vector<std::string> words;
  Place place = Place::between_words;
  for (const char c : line) {
    if (place != Place::in_quotes && (c == ' ' || c == '\t' || c == '\r')) {
      place = Place::between_words;
      continue;
    }
    if (place == Place::between_words) {
      if (c == '#') break;
      words.emplace_back();
      place = Place::in_word;
    }
    if (c == '"') {
      place = place == Place::in_quotes ? Place::in_word : Place::in_quotes;
    } else {
      words.back() += c;
    }
  }
  if (place == Place::in_quotes) return fail("a quote is not closed");
  return words;
}

}  // namespace mcptt::client
