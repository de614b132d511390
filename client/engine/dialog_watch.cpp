#include "client/engine/dialog_watch.hpp"

#include <utility>

namespace mcptt::client {
namespace {

constexpr Duration first_wait = 1s;
constexpr Duration usual_last_wait = 2s;  // three sends by UDP
constexpr Duration urgent_last_wait = 900ms;

}  // namespace

DialogWatch::DialogWatch(Context& context, const sip::Session::Handle& dialog, std::function<void()> on_dead)
    : context_(context), dialog_(dialog), on_dead_(std::move(on_dead)), timer_(context.loop().clock()) {}

DialogWatch::~DialogWatch() { stop(); }

void DialogWatch::check_every(Duration interval) {
  if (!context_.checks_dialogs()) return;
  interval_ = interval;
  if (state_ == State::off) context_.dialog_watches().push_back(this);
  if (state_ == State::off || state_ == State::content) rest();
}

void DialogWatch::stop() {
  if (std::exchange(state_, State::off) == State::off) return;
  std::erase(context_.dialog_watches(), this);
  question_.reset();
  timer_.stop();
}

void DialogWatch::check() {
  if (state_ != State::content) return;
  if (!dialog_->check()) return rest();
  state_ = State::asking_server;
  last_wait_ = usual_last_wait;
  timer_.start(first_wait, [this] { ask_core(); });
}

void DialogWatch::check_urgently() {
  if (state_ == State::off) return;
  last_wait_ = urgent_last_wait;
  if (state_ == State::content || state_ == State::asking_server) ask_core();
}

void DialogWatch::on_update_result(const sip::Message& response) {
  if (state_ == State::off) return;
  context_.note_response(response);
  if (response.status < 500) rest();
}

void DialogWatch::ask_core() {
  state_ = State::asking_core;
  timer_.stop();
  const Settings& settings = context_.settings();
  const std::string core = "sip:" + settings.server.address.to_string();
  question_ = std::make_shared<DialogWatch*>(this);
  context_.send_once(
      context_.endpoint().new_request(sip::Method::options, core, settings.identity.str(), core),
      [self = std::weak_ptr(question_)](const sip::Message& response) {
        if (const auto alive = self.lock()) (*alive)->on_core_answered(response);
      });
}

// The first UPDATE may have been lost in a gap that has only now closed, so there is a second.
void DialogWatch::on_core_answered(const sip::Message& response) {
  const bool out_of_reach = response.status == 408 || response.status == 503;
  if (out_of_reach || !dialog_->check()) return rest();
  state_ = State::asking_again;
  timer_.start(last_wait_, [this] {
    stop();
    const auto on_dead = on_dead_;
    on_dead();
  });
}

void DialogWatch::rest() {
  state_ = State::content;
  question_.reset();
  timer_.stop();
  if (interval_ > 0s) timer_.start(context_.up_to(interval_), [this] { check(); });
}

void check_every_dialog(Context& context) {
  for (DialogWatch* watch : context.dialog_watches()) watch->check();
}

}  // namespace mcptt::client
