//! Limits on input, each far above real use. Past one, a file is refused with its name.

/// Deeper nesting is an attack on the stack, not a log.
pub const MAX_NESTING: usize = 128;

/// A record is parsed whole, with up to eight bytes of tape for each byte of text. A larger object
/// is taken for a wrapper, and streamed.
pub const MAX_RECORD_BYTES: usize = 16 << 20;

/// A list with one value on each line is read whole. This is some seven million ids.
pub const MAX_LIST_BYTES: u64 = 256 << 20;

/// Real logs shrink 5 to 50 times; deflate can reach 1,000.
pub const MAX_EXPANSION: u64 = 200;

/// Below this size, any expansion is harmless.
pub const FREE_EXPANSION_BYTES: u64 = 64 << 20;

/// A mailed zip of daily zips is two deep.
pub const MAX_ARCHIVE_NESTING: usize = 3;

/// Ten accounts in 17 regions deliver two to four million CloudTrail files in a year.
pub const MAX_FILES: usize = 4_000_000;

/// A member takes more memory than its entry takes bytes. So past [`FREE_MEMBERS`], an archive must
/// have this many bytes for each, which is less than any file of CloudTrail's takes in one.
pub const BYTES_PER_MEMBER: u64 = 256;
pub const FREE_MEMBERS: u64 = 200_000;

/// Rows are numbered, and their ids found, with 32 bits.
pub const MAX_ROWS: usize = 2_000_000_000;

/// With the next two, this bounds the work that a profile can ask for on each record.
pub const MAX_PROFILE_BYTES: usize = 256 << 10;
pub const MAX_EXPRESSIONS: usize = 2_000;

/// A preimage may be this many times as long as its record, plus [`FREE_PREIMAGE_BYTES`]. Each `hex`
/// step doubles its input, so without a cap a short profile could fill any memory.
pub const MAX_PREIMAGE_GROWTH: usize = 8;
pub const FREE_PREIMAGE_BYTES: usize = 16 << 10;

/// A record notes which recipes reproduce it in one byte.
pub const MAX_RECIPES: usize = 8;

/// Keys can be data, such as one for each user. Past this many, the list says `…`.
pub const MAX_UNPROTECTED_NAMES: usize = 1_000;
