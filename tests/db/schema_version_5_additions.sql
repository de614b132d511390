-- What a database of schema version 5 holds beyond schema_version_4_additions.sql. Never change it.
UPDATE mcpttd_schema SET version = 5;
ALTER TABLE bindings ADD COLUMN node TEXT NOT NULL DEFAULT '';
CREATE INDEX activations_by_alias ON activations (alias);
CREATE TABLE nodes (name TEXT PRIMARY KEY, uri TEXT NOT NULL) STRICT, WITHOUT ROWID;
CREATE TABLE call_records (
  number INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  node TEXT NOT NULL,
  role TEXT NOT NULL,
  call_id TEXT NOT NULL,
  charging_id TEXT NOT NULL,
  caller TEXT NOT NULL,
  callee TEXT NOT NULL,
  callers_alias TEXT NOT NULL,
  called_alias TEXT NOT NULL,
  service TEXT NOT NULL,
  emergency INTEGER NOT NULL,
  started INTEGER NOT NULL,
  answered INTEGER,
  ended INTEGER NOT NULL,
  outcome TEXT NOT NULL,
  status INTEGER NOT NULL,
  warning INTEGER NOT NULL,
  reason TEXT NOT NULL,
  redirections TEXT NOT NULL
) STRICT;
CREATE INDEX call_records_by_end ON call_records (ended);
CREATE TABLE audit_records (
  number INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  time INTEGER NOT NULL,
  node TEXT NOT NULL,
  source TEXT NOT NULL,
  action TEXT NOT NULL,
  subject TEXT NOT NULL,
  detail TEXT NOT NULL
) STRICT;
CREATE INDEX audit_records_by_time ON audit_records (time);
UPDATE bindings SET node = 'east';
INSERT INTO nodes VALUES ('east', 'sip:192.0.2.1:5060');
INSERT INTO call_records VALUES (1, 'c1', 'east', 'originating', 'call@x', 'icid', 'sip:a@x', 'sip:b@x', 'sip:driver@x', 'sip:medic@x', 'private', 1, 1000001, 2000002, 3000003, 'answered', 200, 149, 'caller', 'immediate sip:c@x');
INSERT INTO audit_records VALUES (1, 'a1', 4000004, 'east', '192.0.2.9', 'put-profile', 'sip:a@x', 'created');
