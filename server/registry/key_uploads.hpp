#pragma once

#include <array>
#include <map>

#include "server/registry/registry.hpp"
#include "stack/keys/key_keeper.hpp"
#include "stack/keys/mikey.hpp"

namespace mcptt::server {

class HiddenUsers;

// TS 33.180 5.4: opens the CSK that a service authorisation brings, before the rest of it can be read. That
// takes milliseconds, so it is done on other loops, behind a queue of bounded length.
class KeyUploads {
 public:
  enum class Outcome : std::uint8_t {
    opened,
    busy,
    malformed,
    stale,
    wrong_party,
    no_keys,
    forged,
    replayed
  };
  static constexpr std::array<std::string_view, 8> outcome_names{
      "opened", "busy", "malformed", "stale", "wrong_party", "no_keys", "forged", "replayed"};

  // The request has the protection under which it is to be read.
  using Next = std::function<void(sip::IncomingRequest, sip::Decided<std::optional<ClientKey>>)>;

  // The workers outlive it, and may run for as long as it lives.
  KeyUploads(const Registry& registry, keys::KeySource source, std::vector<Loop*> workers, Next next);

  // Calls `next`, at once or later.
  void take(sip::IncomingRequest request);
  void count(Outcome outcome) { ++counts_.at(static_cast<std::size_t>(outcome)); }
  void on_users_changed() { hidden_users_.reset(); }

  const std::array<std::uint64_t, outcome_names.size()>& counts() const { return counts_; }
  std::size_t waiting() const { return waiting_.size(); }
  bool has_keys() const {
    return keeper_ && keeper_->ring() && keeper_->ring()->covers(registry_.clock().wall());
  }

 private:
  struct Waiting {
    sip::IncomingRequest request;
    ClientKey key;
  };

  template <class Work, class Done>
  void run_on_worker(Work work, Done done);
  void on_opened(std::uint64_t number, Result<keys::OpenedKey, keys::KeyFault> opened);
  void finish(std::uint64_t number, Outcome outcome, const std::string& reason = {});
  void refuse(sip::IncomingRequest request, Outcome outcome, const std::string& reason);
  void go_on(sip::IncomingRequest request, ClientKey key);

  const Registry& registry_;
  std::vector<Loop*> workers_;
  Next next_;
  std::optional<keys::KeyKeeper> keeper_;
  std::map<std::uint64_t, Waiting> waiting_;
  std::uint64_t taken_ = 0;
  std::size_t next_worker_ = 0;
  std::shared_ptr<HiddenUsers> hidden_users_;
  std::array<std::uint64_t, outcome_names.size()> counts_{};
  std::shared_ptr<bool> alive_ = std::make_shared<bool>();
};

}  // namespace mcptt::server
