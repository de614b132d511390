#pragma once

#include "db/sql.hpp"
#include "db/store.hpp"

namespace mcptt::db::sql {

// The store over any SQL database that has our tables.
class SqlStore : public Store {
 public:
  explicit SqlStore(std::unique_ptr<Connection> connection) : connection_(std::move(connection)) {}

  Result<> apply(std::span<const Change> changes) override;
  Result<std::uint64_t> count_start() override;
  Result<std::uint64_t> starts() override;
  Result<> for_each_profile(const ProfileVisitor& visit) override;
  Result<std::optional<std::string>> profile(const McpttId& user) override;
  Result<std::optional<std::string>> service_configuration() override;
  Result<std::vector<Binding>> bindings() override;
  Result<std::vector<Designation>> designations() override;
  Result<std::vector<Activation>> activations() override;
  Result<std::vector<NodeEntry>> nodes() override;
  Result<> for_each_call_entry(const std::function<void(const CallEntry&)>& visit) override;
  Result<> for_each_audit_entry(const std::function<void(const AuditEntry&)>& visit) override;
  Result<> in_snapshot(const std::function<Result<>()>& reads) override;
  bool failed_for_now() const override { return connection_->failed_for_now(); }

 private:
  std::unique_ptr<Connection> connection_;
};

}  // namespace mcptt::db::sql
