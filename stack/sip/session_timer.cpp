#include "stack/sip/session_timer.hpp"

#include <algorithm>
#include <utility>

#include "stack/base/text.hpp"

namespace mcptt::sip {
namespace {

std::string refresher_of(const Message& message) {
  return to_lower(find_parameter(message.header("Session-Expires").value_or(""), "refresher").value_or(""));
}

}  // namespace

SessionTimer::SessionTimer(Clock& clock, Settings settings, User& user)
    : settings_(settings), user_(user), interval_(settings.interval), refresh_(clock), expiry_(clock) {}

bool SessionTimer::too_short(const Message& request) {
  return request.seconds("Session-Expires").value_or(shortest_interval) < shortest_interval;
}

void SessionTimer::add_to_request(Draft& request) const {
  std::string value = std::to_string(interval_);
  if (expiry_.running()) value += we_refresh_ ? ";refresher=uac" : ";refresher=uas";
  request.add("Session-Expires", value);
  if (minimum_ > shortest_interval) request.add("Min-SE", minimum_);
}

bool SessionTimer::lengthen(const Message& response) {
  constexpr unsigned most_attempts = 4;
  const auto wanted = response.seconds("Min-SE").value_or(0);
  if (wanted <= interval_ || ++lengthened_ > most_attempts) return false;
  interval_ = minimum_ = wanted;
  return true;
}

void SessionTimer::on_success(const Message& response) {
  // A peer that names no interval or no refresher will not refresh, so we do.
  interval_ = std::max(response.seconds("Session-Expires").value_or(interval_), shortest_interval);
  we_refresh_ = refresher_of(response) != "uas";
  restart();
}

void SessionTimer::on_refresh_failed() {
  constexpr Duration pause = 10s;  // leaves time for an answer even at the shortest interval
  if (!we_refresh_ || refresh_.running() || std::exchange(retried_, true)) return;
  refresh_.start(pause, [this] { user_.on_refresh_due(); });
}

void SessionTimer::add_to_response(Draft& response, const Message& request) {
  const auto asked = request.seconds("Session-Expires");
  minimum_ = std::max(minimum_, request.seconds("Min-SE").value_or(0));
  interval_ =
      asked ? std::min(*asked, std::max(minimum_, settings_.interval)) : std::max(minimum_, interval_);

  const bool understood = request.lists("Supported", "timer") || request.lists("Require", "timer");
  const auto refresher = refresher_of(request);
  we_refresh_ = !understood || refresher == "uas" || (refresher != "uac" && settings_.prefer_to_refresh);
  if (understood) response.add("Require", "timer");
  response.add("Session-Expires",
               std::to_string(interval_) + (we_refresh_ ? ";refresher=uas" : ";refresher=uac"));
  restart();
}

void SessionTimer::stop() {
  refresh_.stop();
  expiry_.stop();
}

// 10
void SessionTimer::restart() {
  // Whatever a peer demands, a call whose party has vanished must end some day.
  const Duration interval = std::min<Duration>(std::chrono::seconds(interval_), 48h);
  expiry_.start(interval - std::min<Duration>(32s, interval / 3), [this] { user_.on_session_expired(); });
  refresh_.stop();
  retried_ = false;
  if (we_refresh_) refresh_.start(interval / 2, [this] { user_.on_refresh_due(); });
}

}  // namespace mcptt::sip
