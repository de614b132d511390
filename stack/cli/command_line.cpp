#include "stack/cli/command_line.hpp"

#include <CLI/CLI.hpp>

namespace mcptt::cli {
namespace {

class SynopsisFormatter : public CLI::Formatter {
 public:
  explicit SynopsisFormatter(std::string synopsis) : synopsis_(std::move(synopsis)) {}

  std::string make_option_usage(const CLI::Option* /*option*/) const override { return synopsis_; }
  std::string make_positionals(const CLI::App* /*app*/) const override { return ""; }

 private:
  std::string synopsis_;
};

}  // namespace

Option& Option::required() {
  option_->required();
  return *this;
}

Option& Option::from_environment(const std::string& variable) {
  option_->envname(variable);
  return *this;
}

Option& Option::one_of(const std::vector<std::string>& values) {
  option_->check(CLI::IsMember(values));
  return *this;
}

bool Option::given() const { return option_->count() > 0; }

Option Command::option(const std::string& names, const std::string& kind, std::string& value,
                       const std::string& help) {
  return Option(app_->add_option(names, value, help)->type_name(kind)->capture_default_str());
}

Option Command::option(const std::string& names, const std::string& kind, std::vector<std::string>& values,
                       const std::string& help) {
  return Option(app_->add_option(names, values, help)->type_name(kind));
}

void Command::flag(const std::string& names, bool& value, const std::string& help) {
  app_->add_flag(names, value, help);
}

void Command::arguments(const std::string& synopsis, std::vector<std::string>& words) {
  app_->add_option("arguments", words);
  app_->formatter(std::make_shared<SynopsisFormatter>(synopsis));
}

Command Command::subcommand(const std::string& name, const std::string& help) {
  app_->require_subcommand(1);
  return Command(app_->add_subcommand(name, help)->fallthrough());
}

void Command::footer(const std::string& text) { app_->footer(text); }

void Command::group(const std::string& heading) { app_->group(heading); }

bool Command::chosen() const { return app_->parsed(); }

CommandLine::CommandLine(const std::string& program, const std::string& description,
                         const std::string& version)
    : Command(nullptr), root_(std::make_unique<CLI::App>(description, program)) {
  app_ = root_.get();
  app_->set_version_flag("--version", program + " " + version);
}

CommandLine::~CommandLine() = default;

std::optional<int> CommandLine::parse(int argc, char** argv) {
  try {
    app_->parse(argc, argv);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    return app_->exit(error) == 0 ? 0 : 2;
  }
}

}  // namespace mcptt::cli
