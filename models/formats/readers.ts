import type { InputFormat } from '../common/layout.ts';
import type { FormatReader } from '../volume/stored-volume.ts';

const segy = async (): Promise<FormatReader> => (await import('./segy/volume.ts')).readSegy;
const rsf = async (): Promise<FormatReader> => (await import('./rsf/read.ts')).readRsf;
const text = async (): Promise<FormatReader> => (await import('./text/read.ts')).readText;

/** A reader, and any library behind it, is loaded when a file needs it. */
export const READERS: Record<InputFormat, () => Promise<FormatReader>> = {
  raw: async () => (await import('./raw/read.ts')).readRaw,
  segy,
  su: segy,
  seg2: async () => (await import('./seg2/volume.ts')).readSeg2,
  npy: async () => (await import('./npy/read.ts')).readNpyVolume,
  text,
  xyz: text,
  rsf,
  sep: rsf,
  hdf5: async () => (await import('./hdf5/read.ts')).readHdf5,
  netcdf: async () => (await import('./netcdf/read.ts')).readNetcdf,
  mat: async () => (await import('./mat/read.ts')).readMat,
  geotiff: async () => (await import('./geotiff/read.ts')).readGeoTiff,
  surfer: async () => (await import('./surfer/read.ts')).readSurfer,
  nonlinloc: async () => (await import('./nonlinloc/read.ts')).readNonLinLoc,
};
