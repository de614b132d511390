#pragma once

#include "db/sql.hpp"
#include "db/store.hpp"

namespace mcptt::db::sql {

// The store over any SQL database that has our tables.
class SqlStore : public Store {
 public:
  SqlStore(std::unique_ptr<Connection> connection, Opener another = {})
      : connection_(std::move(connection)), another_(std::move(another)) {}

  Result<> apply(std::span<const Change> changes) override;
  Result<> import(Import& import) override;
  Result<std::uint64_t> count_start() override;
  Result<std::uint64_t> starts() override;
  Result<> for_each_profile(const ProfileVisitor& visit) override;
  Result<std::optional<std::string>> profile(const McpttId& user) override;
  Result<> profiles(std::span<const McpttId> users, const ProfileVisitor& visit) override;
  Result<std::optional<std::string>> service_configuration() override;
  Result<std::vector<Binding>> bindings() override;
  Result<std::vector<Designation>> designations() override;
  Result<std::vector<Activation>> activations() override;
  Result<std::vector<NodeEntry>> nodes() override;
  Result<> for_each_call_entry(const std::function<void(const CallEntry&)>& visit) override;
  Result<> for_each_audit_entry(const std::function<void(const AuditEntry&)>& visit) override;
  // These three are in sql_searches.cpp.
  Result<std::optional<std::string>> find_profiles(const ProfileQuery& query,
                                                   const ProfileVisitor& visit) override;
  Result<RecordPage<CallEntry>> find_calls(const CallQuery& query) override;
  Result<RecordPage<AuditEntry>> find_audit_entries(const AuditQuery& query) override;
  Result<> in_snapshot(const std::function<Result<>()>& reads) override;
  bool failed_for_now() const override { return connection_->failed_for_now(); }
  Opener another() const override { return another_; }

 private:
  std::unique_ptr<Connection> connection_;
  Opener another_;
};

}  // namespace mcptt::db::sql
