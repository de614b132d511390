#include "server/mcpttctl/completion.hpp"

#include <fmt/core.h>

// Each script finds the command's path in the words so far, and then looks up what may follow it.
namespace mcptt::ctl {
namespace {

// For all three shells.
std::string shell_quoted(std::string_view text) {
  std::string quoted = "'";
  for (const char c : text) quoted += c == '\'' ? std::string_view(R"('\'')") : std::string_view(&c, 1);
  return quoted + "'";
}

std::string command_paths(const CompletionTable& table, char separator) {
  std::string paths;
  for (const auto& point : table.points) (paths += point.path) += separator;
  paths.pop_back();
  return paths;
}

// Arms of a case on PATH and the word before, which set `offers`, or `files`, to what an option takes.
std::string value_arms(std::string_view path, const std::vector<OptionRow>& options) {
  std::string arms;
  for (const auto& option : options) {
    if (option.kind.empty()) continue;
    arms += fmt::format("    {}{}) offers=({}) files={} ;;\n", path, option.name, option.choices,
                        option.kind == "FILE" ? "yes" : "");
  }
  return arms;
}

// The part that bash and zsh share. It sets `offers` and `files`, from `typed` and `current`.
std::string shared_lookup(const CompletionTable& table, bool with_help) {
  const auto offer = [&](std::string_view word, std::string_view help) {
    return " " +
           (with_help && !help.empty() ? shell_quoted(fmt::format("{}:{}", word, help)) : std::string(word));
  };
  const auto options_in = [&](const std::vector<OptionRow>& options) {
    std::string offers;
    for (const auto& option : options) offers += offer(option.name, option.help);
    return offers;
  };
  std::string values = value_arms("*/", table.everywhere);
  std::string places;
  for (const auto& point : table.points) {
    values += value_arms(point.path, point.options);
    std::string words;
    for (const auto& word : point.words) words += offer(word.text, word.help);
    places += fmt::format("        {}) offers=({}) flags=({}) files={} ;;\n", point.path, trim(words),
                          trim(options_in(point.options)), point.takes_files ? "yes" : "");
  }
  return fmt::format(R"(  local at=/ before= word files=
  local -a offers flags
  for word in "${{typed[@]}}"; do
    case $at$word/ in
      {}) at=$at$word/ ;;
    esac
    [[ $word == "=" ]] || before=$word
  done
  case $at$before in
{}    *)
      case $at in
{}      esac
      if [[ $current == -* ]]; then
        offers=("${{flags[@]}}"{}) files=
      fi
      ;;
  esac
)",
                     command_paths(table, '|'), values, places, options_in(table.everywhere));
}

std::string fish_options(std::string_view lead, const std::vector<OptionRow>& options) {
  std::string lines;
  for (const auto& option : options) {
    const bool is_long = option.name.starts_with("--");
    std::string value = option.kind.empty() ? "" : " -x -a " + shell_quoted(option.choices);
    if (option.kind == "FILE") value = " -r -F";
    lines += fmt::format("{} -{} {}{} -d {}\n", lead, is_long ? 'l' : 's',
                         option.name.substr(is_long ? 2 : 1), value, shell_quoted(option.help));
  }
  return lines;
}

}  // namespace

std::string bash_completion(const CompletionTable& table) {
  return fmt::format(R"(# Made by: mcpttctl completion bash
_mcpttctl() {{
  local current=${{COMP_WORDS[COMP_CWORD]}}
  local -a typed=("${{COMP_WORDS[@]:1:COMP_CWORD-1}}")
  [[ $current != "=" ]] || current=
{}  if [[ -n $files ]]; then
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -f -- "$current")
  else
    mapfile -t COMPREPLY < <(compgen -W "${{offers[*]}}" -- "$current")
  fi
}}
complete -F _mcpttctl mcpttctl
)",
                     shared_lookup(table, false));
}

std::string zsh_completion(const CompletionTable& table) {
  return fmt::format(R"(#compdef mcpttctl
# Made by: mcpttctl completion zsh
_mcpttctl() {{
  local current=${{words[CURRENT]}}
  local -a typed=("${{(@)words[2,CURRENT-1]}}")
{}  if [[ -n $files ]]; then _files; else _describe mcpttctl offers; fi
}}
if [[ ${{funcstack[1]}} == _mcpttctl ]]; then _mcpttctl "$@"; else compdef _mcpttctl mcpttctl; fi
)",
                     shared_lookup(table, true));
}

std::string fish_completion(const CompletionTable& table) {
  std::string script =
      fmt::format(R"(# Made by: mcpttctl completion fish
function __mcpttctl_at
    set -l at /
    for word in (commandline -opc)[2..]
        contains -- $at$word/ {}; and set at $at$word/
    end
    test $at = $argv[1]
end
complete -c mcpttctl -f
{})",
                  command_paths(table, ' '), fish_options("complete -c mcpttctl", table.everywhere));
  for (const auto& point : table.points) {
    const std::string lead = fmt::format("complete -c mcpttctl -n '__mcpttctl_at {}'", point.path);
    for (const auto& word : point.words)
      script += fmt::format("{} -a {} -d {}\n", lead, word.text, shell_quoted(word.help));
    if (point.takes_files) script += fmt::format("{} -F\n", lead);
    script += fish_options(lead, point.options);
  }
  return script;
}

}  // namespace mcptt::ctl
