#pragma once

#include "server/mcpttctl/subcommands.hpp"

namespace mcptt::ctl {

// What may be typed after "mcpttctl" and these words of a command's name.
struct CompletionPoint {
  struct Word {
    std::string_view text;
    std::string_view help;
  };

  std::string path;  // as "/", "/trace/" or "/trace/show/"
  std::vector<Word> words;
  bool takes_files = false;
  std::vector<OptionRow> options;
};

struct CompletionTable {
  std::vector<OptionRow> everywhere;  // a short name has a row of its own
  std::vector<CompletionPoint> points;
};

std::string bash_completion(const CompletionTable& table);
std::string zsh_completion(const CompletionTable& table);
std::string fish_completion(const CompletionTable& table);

}  // namespace mcptt::ctl
