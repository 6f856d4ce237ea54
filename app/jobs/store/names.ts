export const STATE_FOLDER = '.helmwave';
export const RECORD_FILE = 'run.json';
export const RECEIVERS_FILE = 'receivers.npy';
export const UNCONVERGED_FILE = 'UNCONVERGED.txt';
export const GATHERS_STEM = 'gathers';
const WAVEFIELD_FOLDER = 'wavefields';
const SNAPSHOT_FOLDER = 'snapshots';
export const SLURM_FOLDER = 'slurm';
export const PRODUCT_FOLDERS: readonly string[] = [WAVEFIELD_FOLDER, SNAPSHOT_FOLDER];

const PRODUCT =
  /^(run\.json|receivers\.npy|UNCONVERGED\.txt|gathers(-unconverged)?\.(sgy|png))(\.\w+\.(tmp|part))?$|^(wavefields\/f\d+-s|snapshots\/s\d+-t)\d[^/\\]*$/;

/** Whether a path in a run folder is one that `solve` writes, or a temporary file on its way to being one. */
export const isProduct = (path: string): boolean => PRODUCT.test(path);

export const isTemporary = (path: string): boolean => isProduct(path) && /\.(tmp|part)$/.test(path);

const pad = (index: number): string => String(index).padStart(4, '0');

/** The mark is part of the name, so that it stays with a file that is copied out of the folder. */
export const marked = (stem: string, converged: boolean): string => (converged ? stem : `${stem}-unconverged`);

export const wavefieldStem = (frequencyIndex: number, source: number, converged: boolean): string =>
  marked(`${WAVEFIELD_FOLDER}/f${pad(frequencyIndex)}-s${pad(source)}`, converged);

export const snapshotStem = (source: number, time: number, converged: boolean): string =>
  marked(
    `${SNAPSHOT_FOLDER}/s${pad(source)}-t${String(Number((time * 1000).toFixed(3))).replace('.', '_')}ms`,
    converged,
  );
