#include "server/admin/audit.hpp"

#include <fmt/core.h>

#include <boost/crc.hpp>

namespace mcptt::server {
namespace {

LogLine line_for_action(const Exchange& exchange, const Action& action) {
  LogLine line(action.name);
  if (!exchange.user.empty()) line.add("user", exchange.user.str());
  if (!action.subject.empty()) line.add("subject", action.subject);
  return line;
}

}  // namespace

std::string describe_document(std::string_view xml) {
  boost::crc_32_type crc;
  crc.process_bytes(xml.data(), xml.size());
  return fmt::format("octets={} crc32={:08x}", xml.size(), crc.checksum());
}

db::AuditEntry audit_entry(const Exchange& exchange, const Action& action) {
  return {.id = exchange.signalling.random().uuid(),
          .time = exchange.signalling.clock().wall(),
          .node = exchange.node.settings().cluster.name,
          .source = exchange.source,
          .action = std::string(action.name),
          .subject = action.subject.empty() ? exchange.user.str() : action.subject,
          .detail = action.detail};
}

void audit(const Exchange& exchange, const Action& action) {
  exchange.log.write(Severity::info, line_for_action(exchange, action));
  exchange.node.store().write(db::AddAuditEntry{audit_entry(exchange, action)}, {});
}

void commit(const Exchange& exchange, db::Change change, const Action& action,
            std::function<http::Response(Node&)> apply, std::function<void()> on_conflict) {
  const auto obey = [&node = exchange.node, &log = exchange.log, line = line_for_action(exchange, action),
                     apply = std::move(apply)] {
    log.write(Severity::info, line);
    return apply(node);
  };
  const auto answer = [&log = exchange.log, respond = exchange.respond, obey,
                       on_conflict = std::move(on_conflict)](const Result<>& stored) {
    if (stored) return respond(obey());
    if (on_conflict && db::is_conflict(stored.error())) return on_conflict();
    log.write(Severity::error, LogLine("store_failed").add("reason", stored.error().message));
    respond(http::problem(
        503, "the store has not confirmed the change; it is safe to repeat: " + stored.error().message));
  };
  exchange.node.store().commit(std::move(change), audit_entry(exchange, action), answer, obey);
}

}  // namespace mcptt::server
