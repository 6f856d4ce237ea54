import { type ExportFormat, exportPaths } from './formats.ts';
import type { Volume } from './volume.ts';

type Writer = (paths: string[], volume: Volume) => Promise<void>;

const WRITERS: Partial<Record<ExportFormat, () => Promise<Writer>>> = {
  npy: async () => (await import('../npy/export.ts')).exportNpy,
};

/** Writes a volume, adding the format's extension to a path that lacks it. Returns the files, the main one first. */
export async function writeVolume(format: ExportFormat, path: string, volume: Volume): Promise<string[]> {
  const paths = exportPaths(format, path, volume);
  await (await (WRITERS[format] as () => Promise<Writer>)())(paths, volume);
  return paths;
}
