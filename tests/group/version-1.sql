-- A group database as version 1 writes it.
PRAGMA application_id = 1818453874;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE decisions (id INTEGER PRIMARY KEY, expression INTEGER REFERENCES expressions, details TEXT NOT NULL);
INSERT INTO "decisions" VALUES(1,2,'{"verdict":"allowed","options":[{"licenses":["ISC"],"verdict":"allowed"}],"clarification":{"raw":"ISC","expression":"ISC","tree":null,"type":"concluded","source":"clarification","location":{"path":"licet.toml","line":5}}}');
INSERT INTO "decisions" VALUES(2,3,'{"verdict":"denied","options":[{"licenses":["GPL-3.0-only"],"verdict":"denied","violations":[{"license":"GPL-3.0-only","tier":"denied","reason":"denied","message":"GPL-3.0-only is denied","rule":{"path":"licet.toml","line":2}}]}]}');
INSERT INTO "decisions" VALUES(3,4,'{"verdict":"allowed","options":[{"licenses":["MIT"],"verdict":"allowed"},{"licenses":["GPL-2.0-only"],"verdict":"allowed"}]}');
INSERT INTO "decisions" VALUES(4,NULL,'{"verdict":"skipped","note":"a dev dependency (dev = \"skip\")"}');
INSERT INTO "decisions" VALUES(5,1,'{"verdict":"allowed","options":[{"licenses":["MIT"],"verdict":"allowed"}]}');
CREATE TABLE evidence (id INTEGER PRIMARY KEY, details TEXT NOT NULL UNIQUE);
INSERT INTO "evidence" VALUES(1,'[{"raw":"MIT","expression":"MIT","tree":null,"type":"declared","source":"lockfile"}]');
INSERT INTO "evidence" VALUES(2,'[{"raw":"GPL-3.0-only","expression":"GPL-3.0-only","tree":null,"type":"declared","source":"lockfile"}]');
INSERT INTO "evidence" VALUES(3,'[{"raw":"MIT; GPL-2.0-only","expression":"MIT OR GPL-2.0-only","tree":null,"type":"declared","source":"lockfile"}]');
INSERT INTO "evidence" VALUES(4,'[{"raw":"ISC","expression":"ISC","tree":null,"type":"declared","source":"lockfile"}]');
CREATE TABLE expressions (id INTEGER PRIMARY KEY, expression TEXT NOT NULL UNIQUE, options TEXT, normalizer TEXT NOT NULL);
INSERT INTO "expressions" VALUES(1,'MIT','1','1/spdx-3.27.0');
INSERT INTO "expressions" VALUES(2,'ISC','2','1/spdx-3.27.0');
INSERT INTO "expressions" VALUES(3,'GPL-3.0-only','4','1/spdx-3.27.0');
INSERT INTO "expressions" VALUES(4,'MIT OR GPL-2.0-only','1 8','1/spdx-3.27.0');
CREATE TABLE facts (id INTEGER PRIMARY KEY, expression INTEGER REFERENCES expressions, details TEXT NOT NULL);
INSERT INTO "facts" VALUES(1,1,'{}');
INSERT INTO "facts" VALUES(2,3,'{}');
INSERT INTO "facts" VALUES(3,4,'{"lists":{"all":"MIT AND GPL-2.0-only","any":"MIT OR GPL-2.0-only"}}');
INSERT INTO "facts" VALUES(4,2,'{}');
CREATE TABLE lockfiles (id INTEGER PRIMARY KEY, project INTEGER NOT NULL REFERENCES projects, details TEXT NOT NULL);
INSERT INTO "lockfiles" VALUES(1,1,'{"path":"package-lock.json","format":"npm","ecosystem":"npm","own_license":[{"kind":"license","text":"MIT"}]}');
INSERT INTO "lockfiles" VALUES(2,2,'{"path":"package-lock.json","format":"npm","own_license":[{"kind":"expression","text":"MIT"}]}');
CREATE TABLE packages (
        id INTEGER PRIMARY KEY, ecosystem TEXT NOT NULL, name TEXT NOT NULL, version TEXT NOT NULL,
        origin TEXT NOT NULL, scope TEXT NOT NULL, facts INTEGER NOT NULL REFERENCES facts,
        decision INTEGER NOT NULL REFERENCES decisions, evidence INTEGER NOT NULL REFERENCES evidence,
        UNIQUE (name, version, ecosystem, origin, scope, facts, decision, evidence));
INSERT INTO "packages" VALUES(1,'npm','zq-ui','1.0.0','{}','runtime',1,1,1);
INSERT INTO "packages" VALUES(2,'npm','zq-chart','2.0.0','{}','runtime',2,2,2);
INSERT INTO "packages" VALUES(3,'npm','zq-list','1.0.0','{}','runtime',3,3,3);
INSERT INTO "packages" VALUES(4,'npm','zq-tool','1.0.0','{}','dev',4,4,4);
INSERT INTO "packages" VALUES(5,'npm','zq-ui','1.0.0','{}','runtime',1,5,1);
CREATE TABLE projects (
        id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, path TEXT NOT NULL, remote TEXT,
        recorded TEXT NOT NULL, top TEXT NOT NULL, details TEXT NOT NULL);
INSERT INTO "projects" VALUES(1,'shop','/projects/shop',NULL,'2026-12-20','','{"recorded":[],"lasting":[]}');
INSERT INTO "projects" VALUES(2,'billing','/projects/billing.json',NULL,'2026-12-20','','{"recorded":[{"code":"unreadable-file","level":"error","message":"the JSON is cut off (Expecting property name enclosed in double quotes); complete it, or restore the file or generate it again","location":{"path":"old/package-lock.json","line":1}}],"lasting":[{"code":"unreadable-file","level":"error","message":"the JSON is cut off (Expecting property name enclosed in double quotes); complete it, or restore the file or generate it again","location":{"path":"old/package-lock.json","line":1}}]}');
CREATE TABLE terms (bit INTEGER PRIMARY KEY, term TEXT NOT NULL UNIQUE);
INSERT INTO "terms" VALUES(0,'MIT');
INSERT INTO "terms" VALUES(1,'ISC');
INSERT INTO "terms" VALUES(2,'GPL-3.0-only');
INSERT INTO "terms" VALUES(3,'GPL-2.0-only');
CREATE TABLE uses (
        lockfile INTEGER NOT NULL REFERENCES lockfiles, package INTEGER NOT NULL REFERENCES packages,
        position INTEGER NOT NULL, path TEXT, line INTEGER, direct INTEGER NOT NULL, via TEXT,
        PRIMARY KEY (lockfile, package, position)) WITHOUT ROWID;
INSERT INTO "uses" VALUES(1,1,0,NULL,16,1,NULL);
INSERT INTO "uses" VALUES(1,2,1,NULL,23,0,'["zq-ui@1.0.0"]');
INSERT INTO "uses" VALUES(1,3,2,NULL,27,1,NULL);
INSERT INTO "uses" VALUES(1,4,3,NULL,34,1,NULL);
INSERT INTO "uses" VALUES(2,5,0,NULL,12,1,NULL);
COMMIT;
