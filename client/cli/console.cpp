#include "client/cli/console.hpp"

#include <fmt/core.h>

#include "client/cli/commands.hpp"
#include "client/cli/names.hpp"

namespace mcptt::client {

Console::Console(net::EventLoop& loop, const Options& options, Settings settings, Input input, Output& out)
    : output(out),
      domain(options.home_domain(settings.user)),
      script(loop, std::move(input), out, short_name(settings.user.str()),
             {.run = [this](Words words) { return run_command(*this, words); },
              .finished = [this](bool succeeded) { log_off(succeeded); }}),
      waiter(loop.clock()),
      listener(loop.clock(), {.tell = [this](const LocalEvent& event) { tell(event); },
                              .recording_failed =
                                  [this](const Error& error) {
                                    output.error(error);
                                    failed_ = true;
                                  }}),
      loop_(loop),
      options_(options),
      settings_(std::move(settings)),
      renew_token_(loop.clock()),
      give_up_(loop.clock()) {}

Result<int> Console::run() {
  if (const auto opened = open(); !opened) return fail(opened);
  loop_.on_termination_signal([this] { state_ == State::logging_off ? loop_.stop() : script.interrupt(); });
  loop_.post([this] {
    engine->authorise();
    keep_token_fresh();
  });
  loop_.run();
  return failed_ ? 1 : 0;
}

void Console::placed(const Calling& calling, std::optional<CallId> consults_about) {
  calls.add_outgoing(calling.call, {.peer = calling.callee, .consults_about = consults_about});
  tell(calling);
}

Result<> Console::open() {
  if (!options_.trace.empty()) {
    auto opened = Trace::open(options_.trace);
    if (!opened) return fail(opened);
    trace = std::move(*opened);
    settings_.trace = [this](const WireMessage& message) { trace->add(message); };
  }
  if (settings_.security) {
    const auto url = options_.keys.kms_url();
    if (!url) return fail(url);
    key_fetcher.emplace(loop_, *url, settings_.user.str(), [&options = options_, user = settings_.user] {
      return options.access_token(user, security::Scope::key_management);
    });
    settings_.security->keys = key_fetcher->source();
  }
  auto opened = Engine::open(loop_, settings_, [this](const Event& event) { on_event(event); });
  if (!opened) return fail(opened);
  engine = std::move(*opened);
  speaker.emplace(loop_.clock(), *engine, calls, [this](const LocalEvent& event) { tell(event); });
  if (auto following = follow_profile(); !following) return following;
  return options_.record.empty() ? Result<>() : listener.record(options_.record);
}

Result<> Console::follow_profile() {
  if (options_.xcap_root.empty()) return {};
  return options_.xcap_url().map([this](const Url& root) {
    const auto token = [&options = options_, user = settings_.user] {
      return options.access_token(user, security::Scope::config_management);
    };
    profile_fetcher.emplace(
        loop_, ProfileFetcher::Source{root, settings_.user, options_.xcap_document, token},
        ProfileFetcher::Handlers{[this](const policy::Profile& profile) { engine->set_profile(profile); },
                                 [this](const LocalEvent& event) { tell(event); }});
  });
}

void Console::on_event(const Event& event) {
  calls.update(event);
  listener.on_event(event);
  if (auto report = report_of(event)) publish(std::move(*report));
  speaker->on_event(event);
  if (profile_fetcher && std::holds_alternative<Authorised>(event)) profile_fetcher->fetch();

  if (std::holds_alternative<Authorised>(event) && state_ == State::logging_on) {
    state_ = State::running;
    script.start();
  } else if (const auto* failure = std::get_if<AuthorisationFailed>(&event)) {
    on_refused(failure->refusal);
  } else if (const auto* unavailable = std::get_if<KeysUnavailable>(&event)) {
    on_keys_unavailable(unavailable->reason);
  } else if (std::holds_alternative<LoggedOff>(event)) {
    loop_.stop();
  }
}

// Once it has been authorised, the client sits out a server that is away.
void Console::on_refused(const sip::Refusal& refusal) {
  const bool away = refusal.status == 408 || refusal.status / 100 == 5;
  if (away && state_ == State::running) return;
  give_up({fmt::format("{} {} {}: {} {}", settings_.server.address.to_string(),
                       away ? "is not there to authorise" : "refuses to authorise", settings_.user.str(),
                       refusal.status, refusal.explain())});
}

// A client that is to upload a CSK cannot log on without keys. Later it sits out a KMS that is away.
void Console::on_keys_unavailable(const std::string& reason) {
  if (state_ == State::logging_on && !settings_.security->server_identity.empty())
    give_up({"cannot log on without keys from the KMS: " + reason});
}

void Console::give_up(const Error& error) {
  output.abandon_prompt();
  output.error(error);
  failed_ = true;
  loop_.stop();
}

void Console::publish(Report report) {
  output.event(report);
  waiter.add(std::move(report));
}

// The engine presents a token again whenever it has lost the server. Someone may have renewed the file.
void Console::keep_token_fresh() {
  renew_token_.start(1min, [this] {
    if (auto token = options_.access_token(settings_.user)) engine->set_access_token(std::move(*token));
    keep_token_fresh();
  });
}

void Console::log_off(bool succeeded) {
  state_ = State::logging_off;
  failed_ = failed_ || !succeeded;
  engine->log_off();
  give_up_.start(2s, [this] { loop_.stop(); });
}

}  // namespace mcptt::client
