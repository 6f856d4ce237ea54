import { type ExportFormat, exportPaths, partsOf } from '../export/formats.ts';
import type { Part, Volume } from '../export/volume.ts';

type Writer = (paths: string[], volume: Volume, parts: readonly Part[]) => Promise<void>;

const segy = async (): Promise<Writer> => (await import('./segy/export.ts')).exportSegy;

const WRITERS: Record<ExportFormat, () => Promise<Writer>> = {
  npy: async () => (await import('./npy/write.ts')).exportNpy,
  segy,
  'segy-polar': segy,
  rsf: async () => (await import('./rsf/export.ts')).exportRsf,
  vtk: async () => (await import('./vtk/export.ts')).exportVtk,
  hdf5: async () => (await import('./hdf5/export.ts')).exportHdf5,
  geotiff: async () => (await import('./geotiff/export.ts')).exportGeoTiff,
};

/** Writes a volume, adding the format's extension to a path that lacks it. Returns the files, the main one first. */
export async function writeVolume(format: ExportFormat, path: string, volume: Volume): Promise<string[]> {
  const paths = exportPaths(format, path, volume);
  await (await WRITERS[format]())(paths, volume, partsOf(format, volume.complex));
  return paths;
}
