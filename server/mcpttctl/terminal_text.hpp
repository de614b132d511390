#pragma once

#include <string>
#include <string_view>

// Text from users and peers, on its way to a terminal.
namespace mcptt::ctl {

// Valid UTF-8, with a space for each character that could command a terminal or reorder a line.
std::string one_line(std::string_view text);

// The columns that the result of one_line() takes.
std::size_t display_width(std::string_view text);

// With spaces after it, to at least `width` columns.
std::string padded(std::string text, std::size_t width);

}  // namespace mcptt::ctl
