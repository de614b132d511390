#include "db/sqlite_store.hpp"

#include "db/sqlite_activations.hpp"
#include "db/sqlite_bindings.hpp"
#include "db/sqlite_columns.hpp"
#include "db/sqlite_connection.hpp"
#include "db/sqlite_schema.hpp"
#include "stack/base/text.hpp"

namespace mcptt::db::sqlite {
namespace {

class SqliteStore final : public Store {
 public:
  explicit SqliteStore(Connection connection) : connection_(std::move(connection)) {}

  Result<> apply(std::span<const Change> changes) override {
    return connection_.transaction([&]() -> Result<> {
      for (const auto& change : changes) {
        if (auto made = std::visit([this](const auto& one) { return make(one); }, change); !made) return made;
      }
      return {};
    });
  }

  Result<std::uint64_t> count_start() override {
    std::optional<std::uint64_t> count;
    const auto counted = connection_.transaction([&] {
      return connection_.fetch("UPDATE starts SET count = count + 1 RETURNING count")
          .map([&](const auto& text) { count = parse_number<std::uint64_t>(text.value_or("")); });
    });
    if (!counted) return fail(counted);
    if (!count) return fail("the table starts is damaged");
    return *count;
  }

  Result<> for_each_profile(const ProfileVisitor& visit) override {
    return connection_.run("SELECT mcptt_id, xml FROM profiles", {}, [&](const Row& row) -> Result<> {
      McpttId user;
      if (!read_identity(row, 0, user)) return damaged_row("profiles", row);
      visit(user, row.bytes(1));
      return {};
    });
  }

  Result<std::optional<std::string>> profile(const McpttId& user) override {
    return connection_.fetch("SELECT xml FROM profiles WHERE mcptt_id = ?", {user.str()});
  }

  Result<std::optional<std::string>> service_configuration() override {
    return connection_.fetch("SELECT xml FROM service_configuration");
  }

  Result<std::vector<Binding>> bindings() override { return read_bindings(connection_); }
  Result<std::vector<Activation>> activations() override { return read_activations(connection_); }

  Result<std::vector<Designation>> designations() override {
    std::vector<Designation> all;
    const auto read = connection_.run("SELECT mcptt_id, client_id FROM designations ORDER BY mcptt_id", {},
                                      [&](const Row& row) -> Result<> {
                                        auto& [user, client] = all.emplace_back();
                                        if (read_identity(row, 0, user) && read_identity(row, 1, client))
                                          return {};
                                        return damaged_row("designations", row);
                                      });
    if (!read) return fail(read);
    return all;
  }

 private:
  Result<> make(const PutProfile& put) {
    return connection_.run("REPLACE INTO profiles (mcptt_id, xml) VALUES (?, ?)",
                           {put.user.str(), Blob{put.xml}});
  }

  Result<> make(const DeleteProfile& gone) {
    return connection_.run("DELETE FROM profiles WHERE mcptt_id = ?", {gone.user.str()})
        .and_then([&] { return make(DeleteBindings{gone.user}); })
        .and_then([&] { return make(DeleteDesignation{gone.user}); })
        .and_then([&] { return make(PutActivations{gone.user}); });
  }

  Result<> make(const PutServiceConfiguration& put) {
    return connection_.run("REPLACE INTO service_configuration (id, xml) VALUES (1, ?)", {Blob{put.xml}});
  }

  Result<> make(const DeleteServiceConfiguration& /*gone*/) {
    return connection_.run("DELETE FROM service_configuration");
  }

  Result<> make(const PutBinding& put) { return put_binding(connection_, put.binding); }

  Result<> make(const DeleteBinding& gone) {
    return connection_.run("DELETE FROM bindings WHERE mcptt_id = ? AND client_id = ?",
                           {gone.user.str(), gone.client.str()});
  }

  Result<> make(const DeleteBindings& gone) {
    return connection_.run("DELETE FROM bindings WHERE mcptt_id = ?", {gone.user.str()});
  }

  Result<> make(const PutActivations& put) { return put_activations(connection_, put); }

  Result<> make(const PutDesignation& put) {
    return connection_.run("REPLACE INTO designations (mcptt_id, client_id) VALUES (?, ?)",
                           {put.user.str(), put.client.str()});
  }

  Result<> make(const DeleteDesignation& gone) {
    return connection_.run("DELETE FROM designations WHERE mcptt_id = ?", {gone.user.str()});
  }

  Connection connection_;
};

}  // namespace

Result<std::unique_ptr<Store>> open(const std::string& path) {
  auto connection = Connection::open(path);
  if (const auto ready = connection.and_then(prepare_schema); !ready)
    return fail("cannot use the database " + path + ": " + ready.error().message);
  return std::make_unique<SqliteStore>(std::move(*connection));
}

}  // namespace mcptt::db::sqlite
