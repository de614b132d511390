#pragma once

#include <span>

#include "server/mcpttctl/admin_client.hpp"

namespace mcptt::ctl {

struct Invocation {
  std::vector<std::string> arguments;
  bool flag = false;
};

struct Subcommand {
  struct Flag {
    std::string_view name;
    std::string_view help;
    bool replaces_last_argument = false;
  };

  std::string_view name;
  std::string_view arguments;  // those in brackets may be left out; "..." allows any number
  std::string_view help;
  Result<> (*run)(AdminClient&, const Invocation&);
  Flag flag;

  bool takes(const Invocation& invocation) const;
};

std::span<const Subcommand> subcommands();

}  // namespace mcptt::ctl
