import { InputError } from '../../../engine/errors.ts';

const SYSTEM_FAULTS: Record<string, (path: string) => string> = {
  ENOENT: (path) => `${path} does not exist. Check that it has not been moved or deleted.`,
  EACCES: (path) => `You have no permission to use ${path}. Change its permissions, or choose another place.`,
  EPERM: (path) => `You have no permission to use ${path}. Change its permissions, or choose another place.`,
  EROFS: (path) => `${path} is on a read-only disk. Choose another place.`,
  EISDIR: (path) => `${path} is a folder. Choose a file.`,
  ENOTDIR: (path) => `${path} is not a folder. Choose a folder.`,
  ENOSPC: () => 'The disk is full. Free some space and try again.',
};

/** What the user is told. A fault of our own also leaves its stack in the terminal. */
export function describeFailure(error: unknown): string {
  if (error instanceof InputError) return error.message;
  const { code = '', path = 'The file' } = (error ?? {}) as NodeJS.ErrnoException;
  if (Object.hasOwn(SYSTEM_FAULTS, code)) return SYSTEM_FAULTS[code](path);
  console.error(error);
  return `Helmwave met an unexpected fault: ${error instanceof Error ? error.message : String(error)}`;
}
