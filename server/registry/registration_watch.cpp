#include "server/registry/registration_watch.hpp"

#include <utility>

namespace mcptt::server {
namespace {

constexpr std::uint32_t reg_subscription_seconds = 3600;
constexpr Duration pause_after_lasting_refusal = 10min;

// Only a change to the core's configuration mends these.
bool is_lasting(int status) { return status == 403 || status == 405 || status == 489 || status == 501; }

Result<bodies::RegInfo> reginfo_in(const sip::Message& notify) {
  const auto parts = bodies::split_parts(notify.content_type(), notify.body);
  if (!parts) return fail(parts);
  const auto* part = bodies::find_part(*parts, bodies::reginfo_type);
  if (part == nullptr) return fail("the body is no reginfo");
  return bodies::read_reginfo(part->content);
}

}  // namespace

RegistrationWatch::RegistrationWatch(const Registry& registry, Owner& owner, PublicIdentity identity)
    : registry_(registry), owner_(owner), identity_(std::move(identity)), pause_(registry.clock()) {}

RegistrationWatch::~RegistrationWatch() {
  if (subscriber_) subscriber_->abandon();
}

void RegistrationWatch::subscribe() {
  if (std::exchange(in_doubt_, false) && subscriber_) return subscriber_->refresh();
  const auto devices = registry_.bindings.at(identity_);
  if (subscriber_ || devices.empty()) return;
  auto path = registry_.access.path_to(*devices.front());
  if (!path) return on_ended(sip::Refusal{.status = 503, .cause = "there is no next hop"});
  route_ = devices.front()->route;
  version_.reset();
  awaits_full_state_ = false;
  pause_.stop();

  const config::Settings& settings = registry_.settings;
  sip::Endpoint& endpoint = registry_.endpoint;
  auto request = endpoint.new_request(sip::Method::subscribe, path->uri, settings.psi.str(), path->uri);
  request.route = std::move(path->route);
  sip::Draft headers;
  headers.contact({"reg-event"})
      .add("Event", "reg")
      .add("Accept", bodies::reginfo_type)
      .add("P-Asserted-Identity", sip::name_address(settings.psi.str()))
      .add("P-Charging-Vector",
           "icid-value=" + endpoint.loop().random().token() + ";orig-ioi=" + settings.domain);
  subscriber_ = sip::Subscriber::keep_up(
      endpoint, std::move(request), path->destination,
      {[this](const sip::Message& notify) { on_notify(notify); },
       [this](const auto& refusal) { on_ended(refusal); }},
      {std::move(headers), reg_subscription_seconds,
       [&access = registry_.access](const Flow& flow) { return access.is_core(flow); }});
}

void RegistrationWatch::doubt() {
  if (subscriber_ && !std::exchange(in_doubt_, true)) owner_.on_ready(identity_);
}

void RegistrationWatch::unsubscribe() {
  if (const auto subscriber = std::exchange(subscriber_, nullptr)) subscriber->unsubscribe();
}

bool RegistrationWatch::is_misplaced() const {
  const auto devices = registry_.bindings.at(identity_);
  return subscriber_ && !devices.empty() && devices.front()->route != route_;
}

// RFC 3680 5.2
void RegistrationWatch::on_notify(const sip::Message& notify) {
  if (equals_ignoring_case(notify.token("Subscription-State"), "active")) {
    failing_ = false;
    pauses_.reset();
  }
  if (notify.body.empty()) return;
  const auto info = reginfo_in(notify);
  if (!info) return warn("reginfo_unreadable", info.error().describe());
  if (version_ && info->version < *version_) return;
  const bool missed_some = !version_ || info->version - *version_ > 1;
  version_ = info->version;
  if (info->full) awaits_full_state_ = false;
  if (!info->full && missed_some && !std::exchange(awaits_full_state_, true)) subscriber_->refresh();
  apply(*info);
}

void RegistrationWatch::apply(const bodies::RegInfo& info) {
  ImplicitIdentities& implicit = registry_.bindings.implicit_identities();
  if (info.full) implicit.remove_set_of(identity_);
  for (const auto& [identity, active] : info.registrations) {
    if (identity == identity_ && !active) return owner_.on_deregistered(identity_);
    active ? registry_.bindings.imply(identity_, identity) : implicit.remove(identity_, identity);
  }
}

// The binding stays: a subscription that fails says nothing of the registration.
void RegistrationWatch::on_ended(const std::optional<sip::Refusal>& refusal) {
  subscriber_.reset();
  if (refusal && !std::exchange(failing_, true))
    warn("reg_subscription_failed", trim(std::to_string(refusal->status) + " " + refusal->explain()));
  const Duration pause = refusal && is_lasting(refusal->status)
                             ? pause_after_lasting_refusal
                             : pauses_.next(registry_.endpoint.loop().random());
  pause_.start(pause, [this] { owner_.on_ready(identity_); });
}

void RegistrationWatch::warn(std::string_view event, std::string_view reason) const {
  registry_.log.write(Severity::warning,
                      LogLine(event).add("identity", identity_.str()).add("reason", reason));
}

}  // namespace mcptt::server
