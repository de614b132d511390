#include "server/node/node.hpp"

#include "server/node/endpoint_settings.hpp"
#include "server/participating/client_leg.hpp"
#include "server/trace/tracer.hpp"
#include "stack/base/text.hpp"
#include "stack/sip/content.hpp"

namespace mcptt::server {

Result<std::unique_ptr<Node>> Node::start(config::Settings settings, const Surroundings& surroundings,
                                          StoredState stored) {
  auto verifier = security::TokenVerifier::create(settings.auth);
  if (!verifier) return fail(verifier);
  if (settings.cluster.name.empty()) settings.cluster.name = settings.sip.listen.front().address.to_string();
  const auto& wanted = settings.media;
  auto media = MediaPlane::open(
      surroundings.loop, surroundings.media_workers,
      {wanted.addresses, wanted.ports.first, wanted.ports.last, wanted.port_groups, wanted.advertised,
       wanted.dscp, wanted.floor_dscp, settings.controlling.has_value(), surroundings.stopwatch});
  if (!media) return fail(media);

  std::unique_ptr<Node> node(new Node(std::move(settings), surroundings, std::move(stored),
                                      std::move(*verifier), std::move(*media)));
  if (const auto restored = node->keys_.restore(); !restored) return fail(restored);
  for (const auto& where : node->settings_.sip.listen) {
    const auto address = node->endpoint_.transport().listen(where);
    if (!address) return fail("sip.listen: " + address.error().message);
    node->listening_.push_back({where.protocol, *address});
  }
  node->members_.announce();
  node->store_.follow([raw = node.get()](db::News news) { raw->on_news(std::move(news)); });
  return node;
}

Node::Node(config::Settings settings, const Surroundings& surroundings, StoredState stored,
           security::TokenVerifier verifier, std::unique_ptr<MediaPlane> media)
    : settings_(std::move(settings)),
      loop_(surroundings.loop),
      store_(surroundings.store),
      tracer_(std::make_unique<Tracer>(loop_, settings_.trace, surroundings.log, trace_hooks())),
      media_(std::move(media)),
      endpoint_(loop_, endpoint_settings(settings_, surroundings.log), *this),
      pulses_(endpoint_, settings_),
      directory_(std::move(stored.directory)),
      bindings_(loop_.clock(), store_, std::move(stored.bindings)),
      members_(settings_, endpoint_, store_, bindings_, pulses_, surroundings.log, surroundings.nodes),
      access_(settings_, bindings_, endpoint_.transport()),
      held_answers_(loop_.clock(), surroundings.log),
      activations_(store_, stored.activations),
      positions_(bindings_),
      keys_(settings_, loop_.clock(), bindings_, access_, stored.start),
      registry_{settings_, endpoint_,     surroundings.log, directory_, bindings_,
                access_,   held_answers_, activations_,     positions_, keys_,
                pulses_,   members_,      *tracer_},
      authorisation_(registry_, std::move(verifier), surroundings.key_source, surroundings.key_workers),
      settings_subscriptions_(registry_),
      aliases_(registry_, store_),
      journal_(loop_, surroundings.log, store_, settings_, *tracer_),
      slots_(settings_.limits.calls_per_user),
      grants_(loop_.clock(), settings_),
      placed_(loop_.clock(), settings_, grants_, store_.is_shared()),
      resolution_(registry_, slots_),
      forwarding_(registry_, resolution_,
                  [this](ServiceMessage message, Delivered delivered) {
                    return controlling_.relay(std::move(message), std::move(delivered));
                  }),
      sessions_(registry_, *media_),
      terminating_(registry_, slots_, grants_, placed_, resolution_, forwarding_, sessions_),
      routes_(registry_, terminating_),
      controlling_(loop_, settings_, directory_, *media_, routes_, settings_.controlling ? &routes_ : nullptr,
                   journal_),
      originating_(registry_, slots_, grants_, placed_, sessions_, controlling_, journal_),
      messages_(registry_, slots_, forwarding_, controlling_),
      peer_requests_(registry_, controlling_, routes_, journal_),
      reception_(registry_, store_, sessions_,
                 [this](sip::IncomingRequest request) { serve_client(std::move(request)); }) {
  bindings_.listen([this](const McpttId& user) { check_devices_of(user); });
  tracer_->ask_for_dialogs([this](const McpttId& user) { trace_dialogs_of(user); });
  follow_service_config();
}

// The roles send their farewells as they go, by which time the tracer could not ask whose those are.
Node::~Node() { tracer_->stop_all(); }

void Node::on_request(sip::IncomingRequest request) {
  if (tracer_->is_on() && request.is_forwarded()) tracer_->note_forwarded(request);
  if (const auto servers = servers_behind(registry_, request); !servers.empty()) {
    // What our controlling node brings back may be a call that has just left here.
    const bool returning = settings_.controlling && servers.front() == &*settings_.controlling;
    if (returning || !turn_away(request)) peer_requests_.on_request(servers, std::move(request));
    return;
  }
  if (poses_as_server(registry_, request)) {
    registry_.log.write(Severity::warning,
                        LogLine("unknown_server").add("source", request.flow().remote.to_string()));
    return endpoint_.refuse(request, {.status = 403, .text = "this source is not trusted"});
  }
  if (settings_.participating)
    return endpoint_.refuse(request, {.status = 403, .text = "this node serves no clients"});
  if (!turn_away(request)) reception_.on_request(std::move(request));
}

bool Node::turn_away(sip::IncomingRequest& request) {
  if (!drain_ || !drain_->turns_away(request)) return false;
  ++turned_away_;
  endpoint_.refuse(request, {.status = 503, .text = "this node is shutting down"});
  return true;
}

void Node::serve_client(sip::IncomingRequest request) {
  using sip::Method;
  const Method method = request.message().method;
  if (method == Method::invite) return originating_.on_invite(std::move(request));
  if (method == Method::refer) return originating_.on_refer(std::move(request));
  if (ServiceAuthorisation::takes(request.message())) return authorisation_.on_request(std::move(request));

  const auto body = sip::read_content(request.message());
  if (!body) return endpoint_.refuse(request, body.error());
  if (method == Method::message) return messages_.on_message(std::move(request), *body);
  const auto event = to_lower(request.message().token("Event"));
  on_event_request(std::move(request), event, *body);
}

void Node::on_event_request(sip::IncomingRequest request, const std::string& event,
                            const bodies::Body& body) {
  const bool publish = request.message().method == sip::Method::publish;
  if (event == "poc-settings") return settings_subscriptions_.on_subscribe(std::move(request), body);
  if (event == "presence" && publish) return aliases_.on_publish(std::move(request), body);
  if (event == "presence") return aliases_.on_subscribe(std::move(request), body);
  request.respond(489, sip::Draft().add("Allow-Events", "poc-settings, presence"));
}

std::shared_ptr<const sip::Protection> Node::protection_for(const sip::IncomingRequest& request) {
  if (!servers_behind(registry_, request).empty()) return clear_bodies();
  return keys_.of_sender(request);
}

void Node::on_flow_closed(const Flow& flow) {
  if (const auto devices = bindings_.at(flow); !devices.empty()) check_devices_of(devices.front()->user);
}

void Node::check_devices_of(const McpttId& user) {
  sessions_.check_devices_of(user);
  for (auto* leg : slots_.legs_of(user)) leg->check_device();
}

void Node::drain(std::function<void()> done) {
  const auto remains = [this] {
    sessions_.end_idle();
    return controlling_.calls() + reception_.requests_under_way() > 0;
  };
  drain_.emplace(registry_, store_, grants_, Drain::Work{remains, [this, done = std::move(done)] {
                                                           shut_down();
                                                           done();
                                                         }});
}

void Node::shut_down() {
  members_.take_leave();
  controlling_.release_all();
  sessions_.end_all();
}

void Node::put(policy::Profile profile) {
  const McpttId user = profile.id;
  if (directory_.profile(user) == nullptr) authorisation_.uploads().on_users_changed();
  directory_.put(std::move(profile));
  aliases_.review(user);
}

void Node::put(policy::ServiceConfig config) {
  directory_.put(std::move(config));
  aliases_.review_all();
  follow_service_config();
}

void Node::follow_service_config() {
  const auto& service = directory_.service_config();
  keys_.demand({service.demands_confidentiality, service.demands_integrity});
}

void Node::remove_user(const McpttId& user) {
  log_off(user);
  directory_.remove(user);
}

void Node::log_off(const McpttId& user) {
  bindings_.remove_user(user);
  for (auto* leg : slots_.legs_of(user)) leg->expel();
}

TableSizes Node::table_sizes() const {
  return {.calls = controlling_.calls(),
          .dialogs = endpoint_.dialogs(),
          .transactions =
              endpoint_.transactions() - std::min(endpoint_.transactions(), pulses_.probes_under_way()),
          .subscriptions = settings_subscriptions_.size() + aliases_.subscriptions(),
          .media_legs = media_->counters().legs,
          .grants = grants_.size(),
          .sessions = sessions_.size()};
}

}  // namespace mcptt::server
