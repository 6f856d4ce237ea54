const GIB = 2 ** 30;

/** What a file may ask of us. Each limit is stated in docs/files.md. */
export const LIMITS = {
  /** Bytes unpacked from one compressed file. */
  unpackedBytes: 256 * GIB,
  /** Unpacked bytes for each byte of the user's files. Deflate alone reaches about 1000. */
  unpackRatio: 5000,
  tiffBlockBytes: GIB,
  /** Archives within archives. */
  archiveDepth: 6,
  archiveMembers: 100_000,
  samplesPerAxis: 10_000_000,
  traces: 100_000_000,
  /** Cells of a model that must be held whole: a table of positions, a sea floor, or one whose gaps are filled. */
  cellsInMemory: 500_000_000,
  headerBytes: 2 ** 24,
  lineLength: 2 ** 26,
  /** Job files and tables of points. */
  typedFileBytes: 2 ** 28,
  /** Rows or columns of a sparse matrix, and its stored entries. */
  matrixRows: 20_000_000,
  matrixEntries: 200_000_000,
  points: 5_000_000,
} as const;

/** Cells in one read or write of a streamed volume. */
export const SLAB_CELLS = 2 ** 22;
