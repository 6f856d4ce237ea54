/** The name by which a Matrix Market file is known. */
export const MATRIX_FILE = /\.(mtx|mm)(\.gz)?$/i;

/** In the folder of one of the app's solves, and of a ranking. */
export const LINSOLVE_FILES = { record: 'linsolve.json', values: 'solution.npy' };
export const RANKING_FILES = { record: 'comparison.json' };
