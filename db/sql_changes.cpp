#include "db/sql_changes.hpp"

#include "db/activation_rows.hpp"
#include "db/binding_rows.hpp"
#include "db/columns.hpp"
#include "db/record_rows.hpp"

namespace mcptt::db::sql {
namespace {

struct ChangeMaker {
  Connection& connection;

  // The statement itself holds the condition, so no other writer can come between the check and the change.
  Result<> must_change(std::string_view statement, std::initializer_list<Parameter> parameters) const {
    const auto changed = connection.fetch(statement, parameters);
    if (!changed) return fail(changed);
    return *changed ? Result<>() : tl::unexpected(conflict());
  }

  Result<> operator()(const PutProfile& put) const {
    if (put.only_if && put.only_if->xml) {
      return must_change("UPDATE profiles SET xml = $2 WHERE mcptt_id = $1 AND xml = $3 RETURNING 1",
                         {put.user.str(), Blob{put.xml}, Blob{*put.only_if->xml}});
    }
    if (put.only_if) {
      return must_change(
          "INSERT INTO profiles (mcptt_id, xml) VALUES ($1, $2) ON CONFLICT DO NOTHING RETURNING 1",
          {put.user.str(), Blob{put.xml}});
    }
    return connection.run(
        "INSERT INTO profiles (mcptt_id, xml) VALUES ($1, $2) "
        "ON CONFLICT (mcptt_id) DO UPDATE SET xml = excluded.xml",
        {put.user.str(), Blob{put.xml}});
  }

  Result<> operator()(const DeleteProfile& gone) const {
    if (gone.only_if) {
      // Putting an empty one in its place makes the check, and keeps other writers out.
      if (auto held = (*this)(PutProfile{gone.user, "", gone.only_if}); !held) return held;
    }
    return connection.run("DELETE FROM profiles WHERE mcptt_id = $1", {gone.user.str()})
        .and_then([&] { return (*this)(DeleteBindings{gone.user}); })
        .and_then([&] { return (*this)(DeleteDesignation{gone.user}); })
        .and_then([&] { return (*this)(PutActivations{gone.user}); });
  }

  Result<> operator()(const PutServiceConfiguration& put) const {
    if (put.only_if && put.only_if->xml) {
      return must_change("UPDATE service_configuration SET xml = $1 WHERE xml = $2 RETURNING 1",
                         {Blob{put.xml}, Blob{*put.only_if->xml}});
    }
    if (put.only_if) {
      return must_change(
          "INSERT INTO service_configuration (id, xml) VALUES (1, $1) ON CONFLICT DO NOTHING RETURNING 1",
          {Blob{put.xml}});
    }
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
