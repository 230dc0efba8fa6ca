CREATE TABLE meta (
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE files (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    sha256 TEXT NOT NULL UNIQUE,
    size INTEGER NOT NULL,
    imported_at TEXT NOT NULL,
    profile TEXT,
    archived_spans TEXT
) STRICT;

CREATE TABLE file_chunks (
    file INTEGER NOT NULL REFERENCES files,
    number INTEGER NOT NULL,
    data BLOB NOT NULL,
    PRIMARY KEY (file, number)
) STRICT;

CREATE TABLE profiles (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    toml TEXT NOT NULL
) STRICT;

CREATE TABLE sources (
    id INTEGER PRIMARY KEY,
    file INTEGER NOT NULL REFERENCES files,
    name TEXT NOT NULL,
    occurrence INTEGER NOT NULL,
    UNIQUE (file, name, occurrence)
) STRICT;

CREATE TABLE verdicts (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    json TEXT NOT NULL,
    is_reproducible INTEGER NOT NULL
) STRICT;

CREATE TABLE indexed_sources (
    source INTEGER PRIMARY KEY REFERENCES sources,
    formats TEXT NOT NULL,
    reading_digest TEXT NOT NULL,
    blocks_digest TEXT NOT NULL,
    standings_digest TEXT NOT NULL
) STRICT;

CREATE TABLE blocks (
    source INTEGER NOT NULL REFERENCES sources,
    kind TEXT NOT NULL,
    first_row INTEGER NOT NULL,
    data BLOB NOT NULL,
    PRIMARY KEY (source, kind, first_row)
) STRICT;

CREATE TABLE custody (
    seq INTEGER PRIMARY KEY,
    at TEXT NOT NULL,
    user TEXT NOT NULL,
    action TEXT NOT NULL,
    summary TEXT NOT NULL,
    details TEXT NOT NULL,
    state TEXT NOT NULL,
    prev_hash TEXT NOT NULL,
    hash TEXT NOT NULL
) STRICT;

CREATE TABLE seals (
    name TEXT PRIMARY KEY,
    digest TEXT NOT NULL
) STRICT, WITHOUT ROWID;
