import { join } from 'node:path';

/** The names in an inversion's folder. */
export const FILES = {
  record: 'inversion.json',
  model: 'model.npy',
  modelPicture: 'model.png',
  misfitPicture: 'misfit.png',
  dataPicture: 'data-fit.png',
  steps: 'iterations',
  state: '.inversion',
} as const;

export const PRODUCTS = [...Object.values(FILES), `${FILES.model}.json`];

export const stepFile = (dir: string, step: number, name: 'model' | 'gradient' | 'predicted'): string =>
  join(dir, FILES.steps, `${String(step).padStart(4, '0')}-${name}.npy`);

/** The arrays that every step is compared with. */
export const referenceFile = (dir: string, name: 'observed' | 'free' | 'true-model'): string =>
  join(dir, FILES.steps, `${name}.npy`);

export const stateFolder = (dir: string, name: 'checkpoints' | 'exchange' | 'locks'): string =>
  join(dir, FILES.state, name);
