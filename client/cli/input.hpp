#pragma once

#include <cstdio>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "stack/base/result.hpp"

namespace mcptt::client {

// Lines from a file, a pipe or a terminal, without ever waiting for one.
class Input {
 public:
  // Standard input when `path` is empty.
  static Result<Input> open(const std::string& path);

  const std::string& name() const { return name_; }
  bool is_terminal() const;
  // Nothing while no whole line has come, and at the end.
  Result<std::optional<std::string>> next_line();
  bool at_end() const { return closed_ && unread_.empty(); }
  int line_number() const { return line_number_; }

 private:
  using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;
  Input(std::string name, File file) : name_(std::move(name)), file_(std::move(file)) {}

  bool is_readable() const;
  Result<> read_more();

  std::string name_;
  File file_;
  std::string unread_;
  bool closed_ = false;
  int line_number_ = 0;
};

// Double quotes keep spaces within a word, and a word that begins with # begins a comment.
Result<std::vector<std::string>> split_words(std::string_view line);

}  // namespace mcptt::client
