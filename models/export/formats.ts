import type { Part } from './volume.ts';

export const EXPORT_FORMATS = ['npy', 'segy', 'segy-polar', 'rsf', 'vtk', 'hdf5', 'geotiff'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

/** The first of each is the one that is added to a bare name. */
export const EXTENSIONS: Record<ExportFormat, readonly string[]> = {
  npy: ['.npy'],
  segy: ['.sgy', '.segy'],
  'segy-polar': ['.sgy', '.segy'],
  rsf: ['.rsf'],
  vtk: ['.vti'],
  hdf5: ['.h5', '.hdf5', '.nc'],
  geotiff: ['.tif', '.tiff'],
};

function splitExtension(format: ExportFormat, path: string): [stem: string, extension: string] {
  const known = EXTENSIONS[format].find((extension) => path.toLowerCase().endsWith(extension));
  return known ? [path.slice(0, -known.length), path.slice(-known.length)] : [path, EXTENSIONS[format][0]];
}

/** The files that an export makes, the main one first. */
export function exportPaths(
  format: ExportFormat,
  path: string,
  volume: { complex: boolean; sidecar?: boolean },
): string[] {
  const [stem, extension] = splitExtension(format, path);
  if (format === 'npy' && volume.sidecar !== false) return [stem + extension, `${stem}${extension}.json`];
  if (format === 'rsf') return [stem + extension, `${stem}${extension}@`];
  return partsOf(format, volume.complex).map((part) => `${stem}${part === 'value' ? '' : `.${part}`}${extension}`);
}

/** What each file holds, for the formats that keep one real array to a file. */
export function partsOf(format: ExportFormat, complex: boolean): Part[] {
  if (!complex || !['segy', 'segy-polar', 'geotiff'].includes(format)) return ['value'];
  return format === 'segy-polar' ? ['amplitude', 'phase'] : ['real', 'imag'];
}
