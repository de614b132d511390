#include <fmt/core.h>

#include <algorithm>

#include "server/mcpttctl/completion.hpp"

namespace mcptt::ctl {
namespace {

CompletionPoint completion_point_of(const Subcommand& row) {
  CompletionPoint point{.path = fmt::format("/{}/", row.name),
                        .takes_files = row.arguments.starts_with("FILE"),
                        .options = row.options};
  std::ranges::replace(point.path, ' ', '/');
  // A placeholder is in capitals, and a choice is not.
  for (const auto word : split(row.arguments, "|")) {
    if (to_lower(word) == word) point.words.push_back({word, ""});
  }
  return point;
}

CompletionTable completion_table() {
  CompletionTable table{{json_option, exit_code_option, {"--help", "", "Tell what it does"}}, {}};
  for (const auto& option : program_options()) {
    table.everywhere.push_back(option.row);
    if (!option.letter.empty()) table.everywhere.push_back({option.letter, option.row.kind, option.row.help});
  }
  CompletionPoint program{.path = "/", .options = {{"--version", "", "Print the version"}}};
  std::map<std::string_view, CompletionPoint> families;
  for (const auto& subject : subjects()) {
    for (const auto& row : subject.commands) {
      const auto [first, second] = cut(row.name, ' ');
      if (!families.contains(first))
        program.words.push_back({first, second.empty() ? row.summary : summary_of_family(first)});
      if (!second.empty()) families[first].words.push_back({second, row.summary});
      table.points.push_back(completion_point_of(row));
    }
  }
  for (auto& [word, family] : families) {
    family.path = fmt::format("/{}/", word);
    table.points.push_back(family);
  }
  table.points.push_back(program);
  return table;
}

Result<Exit> print_completion(const Invocation& given) {
  const std::map<std::string, std::string (*)(const CompletionTable&)> writers{
      {"bash", bash_completion}, {"zsh", zsh_completion}, {"fish", fish_completion}};
  const std::string& shell = given.arguments.front();
  if (!writers.contains(shell)) return misuse(fmt::format("there is no completion for {}", shell));
  const std::string script = writers.at(shell)(completion_table());
  if (given.json) return report(given, "", {{"shell", shell}, {"script", script}});
  fmt::print("{}", script);
  return Exit::done;
}

}  // namespace

Subcommands completion_commands() {
  return {
      {.name = "completion",
       .arguments = "bash|zsh|fish",
       .summary = "Print a script that completes commands and options in a shell",
       .details =
           "The Debian package installs these. The script asks no server, so it does not complete users.",
       .examples = {"bash > ~/.local/share/bash-completion/completions/mcpttctl",
                    "zsh > \"${fpath[1]}/_mcpttctl\"", "fish > ~/.config/fish/completions/mcpttctl.fish"},
       .run_without_server = print_completion},
  };
}

}  // namespace mcptt::ctl
