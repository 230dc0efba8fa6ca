CREATE TABLE marks (
    id INTEGER PRIMARY KEY,
    target TEXT NOT NULL,
    subject TEXT NOT NULL,
    status TEXT NOT NULL,
    note TEXT NOT NULL,
    tags TEXT NOT NULL,
    reviewer TEXT NOT NULL,
    at TEXT NOT NULL
) STRICT;

CREATE INDEX marks_by_target ON marks (target, id);

CREATE TABLE saved_views (
    name TEXT PRIMARY KEY,
    filter TEXT NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE sign_offs (
    id INTEGER PRIMARY KEY,
    role TEXT NOT NULL,
    name TEXT NOT NULL,
    statement TEXT NOT NULL,
    at TEXT NOT NULL,
    basis TEXT NOT NULL
) STRICT;

CREATE TABLE provenance (
    id INTEGER PRIMARY KEY,
    files TEXT NOT NULL,
    stated TEXT NOT NULL,
    records INTEGER NOT NULL,
    recorded_by TEXT NOT NULL,
    at TEXT NOT NULL
) STRICT;
