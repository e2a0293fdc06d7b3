-- A store of format version 1. Every later licet must answer from it, so this file never changes.
BEGIN TRANSACTION;
CREATE TABLE conclusions (key TEXT PRIMARY KEY, conclusion TEXT NOT NULL);
CREATE TABLE expressions (id INTEGER PRIMARY KEY, expression TEXT NOT NULL UNIQUE, options TEXT, normalizer TEXT NOT NULL);
INSERT INTO "expressions" VALUES(1,'MIT OR ISC','1 2','2/spdx-3.27.0');
INSERT INTO "expressions" VALUES(2,'NOASSERTION','4','2/spdx-3.27.0');
CREATE TABLE statements (
        package TEXT NOT NULL, source TEXT NOT NULL, ecosystem TEXT NOT NULL, claims TEXT NOT NULL, url TEXT,
        expression_id INTEGER NOT NULL, files TEXT, PRIMARY KEY (package, source));
INSERT INTO "statements" VALUES('pkg:npm/zq@1.0.0','registry - - -','npm','[{"license": "MIT OR ISC"}]','https://npm.example.test/zq/1.0.0',1,NULL);
INSERT INTO "statements" VALUES('pkg:npm/zq-text@1.0.0','registry - - -','npm','[]',NULL,2,'{"LICENSE": "5fe2b70c103f4fb3683ce204b1c052b37deb69307888468f8163c1b676bb58fa"}');
CREATE TABLE terms (bit INTEGER PRIMARY KEY, term TEXT NOT NULL UNIQUE);
INSERT INTO "terms" VALUES(0,'MIT');
INSERT INTO "terms" VALUES(1,'ISC');
INSERT INTO "terms" VALUES(2,'NOASSERTION');
CREATE TABLE texts (sha256 TEXT PRIMARY KEY, text TEXT NOT NULL);
INSERT INTO "texts" VALUES('5fe2b70c103f4fb3683ce204b1c052b37deb69307888468f8163c1b676bb58fa','Released under the Zlib license.');
COMMIT;
PRAGMA user_version = 1;
