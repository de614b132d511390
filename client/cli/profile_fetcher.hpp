#pragma once

#include <thread>

#include "client/cli/event_reports.hpp"
#include "policy/profile.hpp"
#include "stack/base/growing_pauses.hpp"
#include "stack/base/loop.hpp"
#include "stack/base/url.hpp"

namespace mcptt::client {

// Keeps the user's profile up to date by XCAP (RFC 4825). Each fetch runs on a thread of its own.
class ProfileFetcher {
 public:
  struct Source {
    Url root;
    McpttId user;
    std::string document;
    std::function<Result<std::string>()> token;  // called on that thread
  };
  struct Handlers {
    std::function<void(const policy::Profile&)> changed;
    std::function<void(const LocalEvent&)> tell;
  };

  // Destroy it only once the loop has stopped.
  ProfileFetcher(Loop& loop, Source source, Handlers handlers);

  // Its outcome is always told. Of those that follow by themselves, only what is news.
  void fetch();

 private:
  struct Version {
    policy::Profile profile;
    std::string entity_tag;
  };
  using Outcome = Result<std::optional<Version>>;  // nothing when ours still stands

  void start();
  Outcome get(const std::string& entity_tag) const;
  void on_outcome(const Outcome& outcome);

  Loop& loop_;
  const Source source_;
  Handlers handlers_;
  std::optional<Version> held_;
  std::optional<std::string> failure_;  // of the last fetch
  bool asked_ = false;                  // for a fetch that has not begun
  bool under_way_ = false;
  bool tells_ = false;  // whatever the outcome of that one
  GrowingPauses pauses_;
  Timer next_;
  std::jthread thread_;  // it is waited for when this goes
};

}  // namespace mcptt::client
