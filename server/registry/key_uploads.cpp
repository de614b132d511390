#include "server/registry/key_uploads.hpp"

#include "server/registry/hidden_users.hpp"
#include "stack/bodies/media_type.hpp"
#include "stack/security/base64.hpp"

namespace mcptt::server {
namespace {

namespace media_type = bodies::media_type;

// What can be told of an authorisation without any key.
struct Outside {
  std::optional<std::string> key_message;
  protection::XmlProtection xml;
  bool has_token = false;

  void add(const bodies::Part& part) {
    const auto holds = [&](std::string_view text) {
      return part.content.find(text) != std::string_view::npos;
    };
    // Clients send it as it is, or in base64. Its first octet is the version, 1.
    if (part.type == media_type::mikey)
      key_message = part.content.starts_with('\1') ? std::string(part.content)
                                                   : security::base64_decode(part.content).value_or("");
    if (part.type == media_type::signatures) xml.is_signed = true;
    if (part.type == media_type::mcptt_info) {
      xml.encrypted = holds("EncryptedData");
      has_token = holds("mcptt-access-token");
    }
  }
};

std::vector<bodies::Part> parts_of(const sip::Message& message) {
  return bodies::split_parts(message.content_type(), message.body).value_or(std::vector<bodies::Part>());
}

Outside outside_of(const sip::Message& request) {
  Outside outside;
  for (const auto& part : parts_of(request)) {
    outside.add(part);
    if (part.type != media_type::sip_message) continue;
    const auto inner = sip::parse(part.content);
    if (!inner.message.is_request()) continue;
    for (const auto& inner_part : parts_of(inner.message)) outside.add(inner_part);
  }
  return outside;
}

KeyUploads::Outcome outcome_of(keys::KeyFault::Kind fault) {
  using enum KeyUploads::Outcome;
  constexpr std::array by_kind{malformed, stale, wrong_party, no_keys, forged, replayed};
  return by_kind.at(static_cast<std::size_t>(fault));
}

}  // namespace

KeyUploads::KeyUploads(const Registry& registry, keys::KeySource source, std::vector<Loop*> workers,
                       Next next)
    : registry_(registry), workers_(std::move(workers)), next_(std::move(next)) {
  if (!registry.settings.security) return;
  keeper_.emplace(
      registry.endpoint.loop(), std::move(source), [&log = registry.log](const Result<>& outcome) {
        if (outcome) return log.write(Severity::info, LogLine("keys_fetched"));
        log.write(Severity::error, LogLine("keys_unavailable").add("reason", outcome.error().message));
      });
}

void KeyUploads::take(sip::IncomingRequest request) {
  Outside outside = outside_of(request.message());
  if (!keeper_ && !outside.key_message) return next_(std::move(request), std::nullopt);
  // Or the client would go on to protect floor control under a key that we do not have.
  if (!keeper_) {
    count(Outcome::no_keys);
    return next_(std::move(request), sip::refuse(sip::Warning::authorisation_failed,
                                                 "a CSK was sent, and this server has no [security]"));
  }
  if (!outside.key_message) {
    // A token in clear is a new start, by a client that has lost its key or never had one.
    const auto hop = registry_.keys.of_sender(request);
    if (outside.has_token && !outside.xml.any() && hop && hop->xml().any())
      request.set_protection(registry_.keys.of_client_without_key());
    return next_(std::move(request), std::nullopt);
  }
  const auto id = keys::key_id_in(*outside.key_message);
  if (!id) return refuse(std::move(request), Outcome::malformed, "it is no MIKEY message");
  if (auto held = registry_.keys.held_by_sender(request, *id))
    return go_on(std::move(request), std::move(*held));
  if (!keeper_->ring())
    return refuse(std::move(request), Outcome::no_keys, "the KMS has not been reached yet");
  if (waiting_.size() >= registry_.settings.security->key_queue)
    return refuse(std::move(request), Outcome::busy, "security.key_queue is full");

  const std::uint64_t number = ++taken_;
  waiting_.emplace(number, Waiting{std::move(request), {.xml = outside.xml}});
  run_on_worker(
      [ring = keeper_->ring(), message = std::move(*outside.key_message), now = registry_.clock().wall()] {
        return keys::open_key(*ring, keys::Purpose::client_server, message, now, std::nullopt);
      },
      [this, number](auto opened) { on_opened(number, std::move(opened)); });
}

template <class Work, class Done>
void KeyUploads::run_on_worker(Work work, Done done) {
  Loop& worker = *workers_.at(next_worker_++ % workers_.size());
  worker.post(
      [&home = registry_.endpoint.loop(), alive = std::weak_ptr(alive_), work = std::move(work), done] {
        if (alive.expired()) return;
        home.post([alive, done, result = work()] {
          if (!alive.expired()) done(result);
        });
      });
}

// The XML keys are derived from the user's ID, so a hidden one must be found before the token can be read.
void KeyUploads::on_opened(std::uint64_t number, Result<keys::OpenedKey, keys::KeyFault> opened) {
  if (!opened) return finish(number, outcome_of(opened.error().kind), opened.error().reason);
  Waiting& waiting = waiting_.at(number);
  const keys::Initiator& initiator = opened->initiator;
  waiting.key.csk = std::move(opened->key);
  const auto found = [this, number](std::string user) {
    if (user.empty()) return finish(number, Outcome::wrong_party, "it is signed by no user of this server");
    waiting_.at(number).key.user = std::move(user);
    finish(number, Outcome::opened);
  };
  if (!initiator.uri.empty()) return found(initiator.is(initiator.uri) ? initiator.uri : "");
  if (const auto& from = waiting.request.message().from.uri; initiator.is(from)) return found(from);
  if (!hidden_users_) hidden_users_ = std::make_shared<HiddenUsers>(registry_.directory.all_users());
  run_on_worker([users = hidden_users_, initiator] { return users->find(initiator); }, found);
}

void KeyUploads::finish(std::uint64_t number, Outcome outcome, const std::string& reason) {
  auto entry = waiting_.extract(number);
  auto& [request, key] = entry.mapped();
  if (outcome != Outcome::opened) return refuse(std::move(request), outcome, reason);
  count(outcome);
  go_on(std::move(request), std::move(key));
}

void KeyUploads::refuse(sip::IncomingRequest request, Outcome outcome, const std::string& reason) {
  count(outcome);
  sip::Refusal refusal = sip::refusal(sip::Warning::authorisation_failed, "the CSK's message: " + reason);
  if (outcome == Outcome::busy || (outcome == Outcome::no_keys && !has_keys()))
    refusal = {.status = 503, .text = "no key can be opened now", .cause = reason};
  next_(std::move(request), tl::unexpected(std::move(refusal)));
}

void KeyUploads::go_on(sip::IncomingRequest request, ClientKey key) {
  request.set_protection(registry_.keys.on_trial(key));
  next_(std::move(request), std::move(key));
}

}  // namespace mcptt::server
