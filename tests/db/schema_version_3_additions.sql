-- What a database of schema version 3 holds beyond schema_version_2_additions.sql. Never change it.
UPDATE mcpttd_schema SET version = 3;
ALTER TABLE bindings ADD COLUMN sharing_token TEXT;
UPDATE bindings SET sharing_token = '0042';
