-- What a database of schema version 4 holds beyond schema_version_3_additions.sql. Never change it.
UPDATE mcpttd_schema SET version = 4;
ALTER TABLE bindings ADD COLUMN sealed_key BLOB;
UPDATE bindings SET sealed_key = x'0100ff';
CREATE TABLE starts (count INTEGER NOT NULL) STRICT;
INSERT INTO starts VALUES (41);
