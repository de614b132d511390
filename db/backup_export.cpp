#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <filesystem>

#include "db/backup.hpp"
#include "db/backup_items.hpp"
#include "db/backup_lines.hpp"
#include "db/backup_values.hpp"

namespace mcptt::db {
namespace backup {
namespace {

class Exporter {
 public:
  Exporter(Store& store, std::FILE* file) : store_(store), lines_(file) {}

  Result<BackupCounts> run() {
    const auto written = store_.in_snapshot([this] {
      return write_tables().and_then([this] { return store_.starts(); }).map([this](std::uint64_t starts) {
        counts_.starts = starts;
        write(Starts{starts});
      });
    });
    if (!written) return fail(written);
    lines_.end();
    return counts_;
  }

  template <class Value>
  void operator()(std::string_view name, const Value& value) {
    append_escaped(line_.append("\t").append(name).append("="), to_text(value));
  }

  template <class Value>
  void operator()(std::string_view name, const std::optional<Value>& value) {
    if (value) (*this)(name, *value);
  }

 private:
  template <class T>
  void write(const T& item) {
    line_ = Item<T>::name;
    Item<T>::fields(item, *this);
    lines_.write(line_);
  }

  template <class T>
  auto write_and_count(std::size_t& count) {
    return [this, &count](const T& item) {
      write(item);
      ++count;
    };
  }

  Result<> write_tables() {
    const auto write_service = [this](const std::optional<std::string>& xml) {
      if (xml) write(PutServiceConfiguration{*xml});
    };
    const auto write_profile = [this](const McpttId& user, std::string_view xml) {
      write_and_count<PutProfile>(counts_.profiles)({user, std::string(xml)});
    };
    return store_.service_configuration()
        .map(write_service)
        .and_then([&] { return store_.for_each_profile(write_profile); })
        .and_then([&] { return write_devices(); })
        .and_then(
            [&] { return store_.for_each_call_entry(write_and_count<CallEntry>(counts_.call_records)); })
        .and_then(
            [&] { return store_.for_each_audit_entry(write_and_count<AuditEntry>(counts_.audit_records)); });
  }

  Result<> write_devices() {
    const auto designations = store_.designations();
    if (!designations) return fail(designations);
    for (const auto& designation : *designations) write(designation);
    const auto bindings = store_.bindings();
    if (!bindings) return fail(bindings);
    std::ranges::for_each(*bindings, write_and_count<Binding>(counts_.bindings));
    auto activations = store_.activations();
    if (!activations) return fail(activations);
    std::ranges::sort(*activations, {}, [](const Activation& one) { return std::tie(one.user, one.alias); });
    std::ranges::for_each(*activations, write_and_count<Activation>(counts_.activations));
    return {};
  }

  Store& store_;
  LineWriter lines_;
  std::string line_;
  BackupCounts counts_;
};

void sync_folder_of(const std::string& path) {
  const int folder = open((std::filesystem::path(path).parent_path() / ".").c_str(), O_RDONLY | O_CLOEXEC);
  if (folder < 0) return;
  fsync(folder);
  close(folder);
}

}  // namespace
}  // namespace backup

Result<BackupCounts> export_backup(Store& store, const std::string& path) {
  const auto cannot_write = [&] {
    return fail(fmt::format("cannot write {}: {}", path, std::strerror(errno)));
  };
  if (access(path.c_str(), F_OK) == 0 && !is_backup(path))
    return fail(path + " exists and is not a backup, so it is not replaced");
  std::string partial = path + ".partial-XXXXXX";
  const int descriptor = mkstemp(partial.data());  // with mode 600
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(
      descriptor < 0 ? nullptr : fdopen(descriptor, "w"), std::fclose);
  if (!file) return cannot_write();

  auto counts = backup::Exporter(store, file.get()).run();
  if (counts && (std::fflush(file.get()) != 0 || std::ferror(file.get()) != 0 || fsync(descriptor) != 0 ||
                 std::rename(partial.c_str(), path.c_str()) != 0))
    counts = cannot_write();
  if (counts) {
    backup::sync_folder_of(path);
  } else {
    unlink(partial.c_str());
  }
  return counts;
}

}  // namespace mcptt::db
