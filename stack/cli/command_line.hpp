#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace CLI {  // NOLINT(readability-identifier-naming): CLI11's own
class App;
class Option;
}  // namespace CLI

// CLI11 behind a light header: it is slow to compile, and every program needs it.
namespace mcptt::cli {

class Option {
 public:
  explicit Option(CLI::Option* option) : option_(option) {}

  Option& required();
  Option& from_environment(const std::string& variable);
  Option& one_of(const std::vector<std::string>& values);

  // Whether the command line had it.
  bool given() const;

 private:
  CLI::Option* option_;
};

// A program or one of its subcommands. Names are as in "-c,--config"; one without a dash is positional.
class Command {
 public:
  explicit Command(CLI::App* app) : app_(app) {}

  // What `value` holds beforehand is its default, and the help shows it.
  Option option(const std::string& names, const std::string& kind, std::string& value,
                const std::string& help);
  Option option(const std::string& names, const std::string& kind, std::vector<std::string>& values,
                const std::string& help);
  void flag(const std::string& names, bool& value, const std::string& help);
  // Any number of words, which the help shows as `synopsis`. The caller checks them.
  void arguments(const std::string& synopsis, std::vector<std::string>& words);
  // A command that has subcommands needs one of them, and its own options may follow that.
  Command subcommand(const std::string& name, const std::string& help);
  void footer(const std::string& text);
  // The heading under which its parent's help lists it.
  void group(const std::string& heading);

  bool chosen() const;

 private:
  friend class CommandLine;
  CLI::App* app_;
};

class CommandLine : public Command {
 public:
  CommandLine(const std::string& program, const std::string& description, const std::string& version);
  ~CommandLine();

  // An exit status when the program has nothing more to do: 0 after --help, 2 after a mistake.
  std::optional<int> parse(int argc, char** argv);

 private:
  std::unique_ptr<CLI::App> root_;
};

}  // namespace mcptt::cli
