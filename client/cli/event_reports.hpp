#pragma once

#include "client/cli/report.hpp"
#include "client/engine/events.hpp"

namespace mcptt::client {

struct Calling {
  CallId call{};
  std::string callee;  // a user, an alias, or several users
  bool first_to_answer = false;
};

// The end of `say` or `tone`.
struct Said {
  CallId call{};
  std::size_t frames = 0;
  bool cut_short = false;
};

struct SpeechStarted {
  CallId call{};
};

struct SpeechEnded {
  CallId call{};
  std::size_t frames = 0;
};

struct ProfileFetched {
  bool changed = false;
  bool sent = false;  // and not answered with 304
  std::string entity_tag;
  bool enabled = true;
};

struct ProfileUnavailable {
  std::string reason;
};

// What the program itself has to tell, beside the engine's events.
using LocalEvent =
    std::variant<Calling, Said, SpeechStarted, SpeechEnded, ProfileFetched, ProfileUnavailable>;

// Nothing for Speech, of which only the start and the end are told.
std::optional<Report> report_of(const Event& event);
Report report_of(const LocalEvent& event);

// One report of each kind, for its name and those of its fields.
std::vector<Report> every_kind_of_report();

}  // namespace mcptt::client
