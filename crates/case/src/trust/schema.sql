CREATE TABLE pinned_keys (
    id INTEGER PRIMARY KEY,
    public_key TEXT NOT NULL,
    label TEXT NOT NULL,
    obtained TEXT NOT NULL,
    scope TEXT NOT NULL,
    valid_from INTEGER,
    valid_until INTEGER,
    pinned_at TEXT NOT NULL,
    pinned_by TEXT NOT NULL,
    revoked_at TEXT,
    revoked_because TEXT,
    UNIQUE (public_key, scope)
) STRICT;

CREATE TABLE anchors (
    id INTEGER PRIMARY KEY,
    is_start INTEGER NOT NULL,
    hash TEXT NOT NULL,
    scope TEXT NOT NULL,
    obtained TEXT NOT NULL,
    added_at TEXT NOT NULL,
    added_by TEXT NOT NULL,
    UNIQUE (is_start, hash, scope)
) STRICT;

CREATE TABLE remembered_heads (
    format TEXT NOT NULL,
    chain TEXT NOT NULL,
    head TEXT NOT NULL,
    records INTEGER NOT NULL,
    seen_at TEXT NOT NULL,
    PRIMARY KEY (format, chain)
) STRICT, WITHOUT ROWID;
