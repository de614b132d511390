#pragma once

#include "client/cli/listener.hpp"
#include "client/cli/options.hpp"
#include "client/cli/profile_fetcher.hpp"
#include "client/cli/speaker.hpp"
#include "client/cli/trace.hpp"
#include "client/cli/waiter.hpp"
#include "stack/kms_client/key_fetcher.hpp"
#include "stack/net/event_loop.hpp"

namespace mcptt::client {

// The program from log-on to log-off. Its public parts are what commands work on.
class Console {
 public:
  Console(net::EventLoop& loop, const Options& options, Settings settings, Input input, Output& out);

  // Gives the exit status. An error means that it did not start.
  Result<int> run();
  void tell(const LocalEvent& event) { publish(report_of(event)); }
  // For a command that has made a call.
  void placed(const Calling& calling, std::optional<CallId> consults_about = std::nullopt);

  Output& output;
  const std::string domain;
  CallList calls;
  Script script;
  Waiter waiter;
  Listener listener;
  std::unique_ptr<Trace> trace;
  std::optional<kms::KeyFetcher> key_fetcher;
  std::unique_ptr<Engine> engine;
  std::optional<Speaker> speaker;
  std::optional<ProfileFetcher> profile_fetcher;

 private:
  enum class State : std::uint8_t { logging_on, running, logging_off };

  Result<> open();
  Result<> follow_profile();
  void on_event(const Event& event);
  void on_refused(const sip::Refusal& refusal);
  void on_keys_unavailable(const std::string& reason);
  void give_up(const Error& error);
  void publish(Report report);
  void keep_token_fresh();
  void log_off(bool succeeded);

  net::EventLoop& loop_;
  const Options& options_;
  Settings settings_;
  State state_ = State::logging_on;
  bool failed_ = false;
  Timer renew_token_;
  Timer give_up_;
};

}  // namespace mcptt::client
