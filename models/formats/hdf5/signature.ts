import { type InputFile, startsWith } from '../../io/input-file.ts';

/** An HDF5 file may start with a block of the user's own. */
export const isHdf5 = (file: InputFile): boolean =>
  [0, 512, 1024, 2048, 4096].some((offset) => startsWith(file, '\x89HDF\r\n\x1a\n', offset));
