#include "server/admin/provisioning.hpp"

#include <fmt/core.h>

#include <boost/crc.hpp>
#include <boost/json/parse.hpp>

#include "server/admin/document_types.hpp"
#include "server/admin/json.hpp"

namespace mcptt::server {
namespace {

// Enough to tell which document it was, without keeping every version.
std::string describe_document(std::string_view xml) {
  boost::crc_32_type crc;
  crc.process_bytes(xml.data(), xml.size());
  return fmt::format("octets={} crc32={:08x}", xml.size(), crc.checksum());
}

struct Action {
  std::string_view name;  // in the log and in the audit record
  std::string detail;
};

// The store first, and memory only once that is durable, which after a time-out may be later than the 503.
// `apply` gives the response's status.
void commit(Exchange& exchange, db::Change change, Action action, std::function<unsigned(Node&)> apply) {
  Node& node = exchange.node;
  db::AuditEntry audit{.id = node.loop().random().uuid(),
                       .time = node.loop().clock().wall(),
                       .node = node.settings().cluster.name,
                       .source = exchange.source,
                       .action = std::string(action.name),
                       .subject = exchange.user.str(),
                       .detail = std::move(action.detail)};
  const auto obey = [&node, &log = exchange.log, user = exchange.user, event = action.name,
                     apply = std::move(apply)] {
    LogLine line(event);
    log.write(Severity::info, user.empty() ? line : line.add("user", user.str()));
    return apply(node);
  };
  const auto answer = [&log = exchange.log, respond = exchange.respond, obey](const Result<>& stored) {
    if (stored) return respond({.status = obey()});
    log.write(Severity::error, LogLine("store_failed").add("reason", stored.error().message));
    respond(http::problem(
        503, "the store has not confirmed the change; it is safe to repeat: " + stored.error().message));
  };
  node.store().commit(std::move(change), std::move(audit), answer, obey);
}

db::AsyncStore::ReadDone send_document(const Exchange& exchange, std::string media_type,
                                       std::string if_absent) {
  return [respond = exchange.respond, media_type = std::move(media_type),
          if_absent = std::move(if_absent)](Result<std::optional<std::string>> xml) {
    if (!xml) return respond(http::problem(503, "the store cannot be read: " + xml.error().message));
    if (!*xml) return respond(http::problem(404, if_absent));
    respond({.content_type = media_type, .body = std::move(**xml)});
  };
}

std::string no_profile_for(const McpttId& user) { return "no profile is stored for " + user.str(); }

// When false, the request has been answered.
bool user_exists(const Exchange& exchange) {
  if (exchange.node.directory().profile(exchange.user) != nullptr) return true;
  exchange.respond(http::problem(404, no_profile_for(exchange.user)));
  return false;
}

std::optional<ClientId> client_id_in(std::string_view json) {
  boost::json::error_code error;
  const auto document = boost::json::parse(json, error);
  const auto* client = document.is_object() ? document.get_object().if_contains("client_id") : nullptr;
  return client != nullptr && client->is_string() ? ClientId::parse(client->get_string()) : std::nullopt;
}

void designate(Exchange exchange, std::optional<ClientId> client) {
  on_signalling_loop(std::move(exchange), [client = std::move(client)](Exchange& request) {
    if (!user_exists(request)) return;
    db::Change change = db::DeleteDesignation{request.user};
    if (client) change = db::PutDesignation{request.user, *client};
    commit(request, std::move(change), {"device_designated", client ? client->str() : ""},
           [user = request.user, client](Node& node) {
             node.designate(user, client);
             return 204U;
           });
  });
}

}  // namespace

void get_profile(Exchange exchange) {
  on_signalling_loop(std::move(exchange), [](Exchange& request) {
    request.node.store().read_profile(
        request.user, send_document(request, user_profile_type, no_profile_for(request.user)));
  });
}

void put_profile(Exchange exchange) {
  auto parsed = policy::parse_profile(exchange.body);
  if (!parsed) return exchange.respond(http::problem(400, parsed.error().describe()));
  if (parsed->id != exchange.user) {
    return exchange.respond(
        http::problem(400, "the profile is that of " + parsed->id.str() + ", not of " + exchange.user.str()));
  }
  on_signalling_loop(std::move(exchange), [profile = std::move(*parsed)](Exchange& request) {
    Action action{"profile_stored", describe_document(request.body)};
    commit(request, db::PutProfile{request.user, std::move(request.body)}, std::move(action),
           [profile](Node& node) {
             const bool is_new = node.directory().profile(profile.id) == nullptr;
             node.put(profile);
             return is_new ? 201U : 204U;
           });
  });
}

void delete_profile(Exchange exchange) {
  on_signalling_loop(std::move(exchange), [](Exchange& request) {
    if (!user_exists(request)) return;
    commit(request, db::DeleteProfile{request.user}, {"profile_deleted"}, [user = request.user](Node& node) {
      node.remove_user(user);
      return 204U;
    });
  });
}

void delete_bindings(Exchange exchange) {
  on_signalling_loop(std::move(exchange), [](Exchange& request) {
    if (!user_exists(request)) return;
    commit(request, db::DeleteBindings{request.user}, {"bindings_deleted"},
           [user = request.user](Node& node) {
             node.log_off(user);
             return 204U;
           });
  });
}

void get_designated_device(Exchange exchange) {
  on_signalling_loop(std::move(exchange), [](Exchange& request) {
    if (!user_exists(request)) return;
    const ClientId* client = request.node.directory().designated_device(request.user);
    if (client == nullptr) return request.respond(http::problem(404, "no device is designated"));
    request.respond(json_response({{"client_id", client->str()}}));
  });
}

void put_designated_device(Exchange exchange) {
  auto client = client_id_in(exchange.body);
  if (!client)
    return exchange.respond(http::problem(400, R"(the body must be {"client_id": "urn:uuid:..."})"));
  designate(std::move(exchange), std::move(client));
}

void delete_designated_device(Exchange exchange) { designate(std::move(exchange), std::nullopt); }

void get_service_config(Exchange exchange) {
  on_signalling_loop(std::move(exchange), [](Exchange& request) {
    request.node.store().read_service_configuration(send_document(
        request, service_config_type, "no service configuration is stored, so the defaults apply"));
  });
}

void put_service_config(Exchange exchange) {
  auto parsed = policy::parse_service_config(exchange.body);
  if (!parsed) return exchange.respond(http::problem(400, parsed.error().describe()));
  on_signalling_loop(std::move(exchange), [config = std::move(*parsed)](Exchange& request) {
    Action action{"service_config_stored", describe_document(request.body)};
    commit(request, db::PutServiceConfiguration{std::move(request.body)}, std::move(action),
           [config](Node& node) {
             node.put(config);
             return 204U;
           });
  });
}

}  // namespace mcptt::server
