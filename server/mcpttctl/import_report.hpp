#pragma once

#include <boost/json/object.hpp>
#include <map>

#include "server/mcpttctl/import.hpp"

namespace mcptt::ctl {

// Where an item of an import comes from.
struct ImportPlace {
  std::size_t file = 0;  // its index
  int line = 0;          // 0 for a whole file

  auto operator<=>(const ImportPlace&) const = default;
};

// What an import has found, for a person or for a script.
class ImportReport {
 public:
  ImportReport(std::span<const std::string> files, const ImportOptions& options)
      : files_(files), options_(options) {}

  std::string name_of(ImportPlace place) const;
  void add_fault(ImportPlace place, std::string cause);
  // One of the server's answers to an item.
  void add(ImportPlace place, const boost::json::object& item);
  bool has_faults() const { return fault_count_ > 0; }

  // Prints it. With faults, it gives the error that ends the command.
  Result<> print() const;

 private:
  std::size_t count_of(const std::string& outcome) const;
  void list(ImportPlace place, const boost::json::object& item);
  void print_json() const;
  std::string summary() const;

  std::span<const std::string> files_;
  const ImportOptions& options_;
  std::multimap<ImportPlace, std::string> faults_;  // the first of them
  std::size_t fault_count_ = 0;
  std::map<std::string, std::size_t> profiles_;  // by outcome
  std::string service_outcome_;
  std::string listed_;  // lines, or the elements of a JSON array
};

}  // namespace mcptt::ctl
