#include "db/sql_changes.hpp"

#include "db/activation_rows.hpp"
#include "db/binding_rows.hpp"
#include "db/columns.hpp"
#include "db/record_rows.hpp"

namespace mcptt::db::sql {
namespace {

struct ChangeMaker {
  Connection& connection;

  Result<> operator()(const PutProfile& put) const {
    return connection.run(
        "INSERT INTO profiles (mcptt_id, xml) VALUES ($1, $2) "
        "ON CONFLICT (mcptt_id) DO UPDATE SET xml = excluded.xml",
        {put.user.str(), Blob{put.xml}});
  }

  Result<> operator()(const DeleteProfile& gone) const {
    return connection.run("DELETE FROM profiles WHERE mcptt_id = $1", {gone.user.str()})
        .and_then([&] { return (*this)(DeleteBindings{gone.user}); })
        .and_then([&] { return (*this)(DeleteDesignation{gone.user}); })
        .and_then([&] { return (*this)(PutActivations{gone.user}); });
  }

  Result<> operator()(const PutServiceConfiguration& put) const {
    return connection.run(
        "INSERT INTO service_configuration (id, xml) VALUES (1, $1) "
        "ON CONFLICT (id) DO UPDATE SET xml = excluded.xml",
        {Blob{put.xml}});
  }

  Result<> operator()(const PutBinding& put) const { return put_binding(connection, put.binding, put.as_of); }

  Result<> operator()(const DeleteBinding& gone) const {
    return connection.run(
        "DELETE FROM bindings WHERE mcptt_id = $1 AND client_id = $2 AND authorised_at <= $3",
        {gone.user.str(), gone.client.str(), time_parameter(gone.as_of)});
  }

  Result<> operator()(const DeleteBindings& gone) const {
    return connection.run("DELETE FROM bindings WHERE mcptt_id = $1", {gone.user.str()});
  }

  Result<> operator()(const MoveBindings& move) const {
    return connection.run("UPDATE bindings SET node = $2 WHERE mcptt_id = $1", {move.user.str(), move.node});
  }

  Result<> operator()(const PutDesignation& put) const {
    return connection.run(
        "INSERT INTO designations (mcptt_id, client_id) VALUES ($1, $2) "
        "ON CONFLICT (mcptt_id) DO UPDATE SET client_id = excluded.client_id",
        {put.user.str(), put.client.str()});
  }

  Result<> operator()(const DeleteDesignation& gone) const {
    return connection.run("DELETE FROM designations WHERE mcptt_id = $1", {gone.user.str()});
  }

  Result<> operator()(const PutActivations& put) const { return put_activations(connection, put); }

  Result<> operator()(const DeleteActivation& gone) const {
    return connection.run("DELETE FROM activations WHERE mcptt_id = $1 AND alias = $2 AND since <= $3",
                          {gone.user.str(), gone.alias.str(), time_parameter(gone.as_of)});
  }

  Result<> operator()(const PutNode& put) const {
    return connection.run(
        "INSERT INTO nodes (name, uri) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET uri = excluded.uri",
        {put.node.name, put.node.uri});
  }

  Result<> operator()(const DeleteNode& gone) const {
    return connection.run("DELETE FROM nodes WHERE name = $1", {gone.name});
  }

  Result<> operator()(const AddCallEntries& add) const {
    for (const auto& entry : add.entries) {
      if (auto added = add_call_entry(connection, entry); !added) return added;
    }
    return {};
  }

  Result<> operator()(const AddAuditEntry& add) const { return add_audit_entry(connection, add.entry); }
  Result<> operator()(const PruneRecords& prune) const { return prune_records(connection, prune); }
};

}  // namespace

Result<> make_change(Connection& connection, const Change& change) {
  return std::visit(ChangeMaker{connection}, change);
}

}  // namespace mcptt::db::sql
