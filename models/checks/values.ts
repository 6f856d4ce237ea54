import type { IndexBox } from '../../engine/grid/property.ts';
import { emptyNotes } from '../common/notes.ts';
import type { Quantity, Unit } from '../common/quantities.ts';
import { chooseUnit, toSi } from '../common/units.ts';
import type { Described } from '../volume/stored-volume.ts';
import { subsample, type Thumbnail } from '../volume/thumbnail.ts';
import { declaredUnit } from './content.ts';
import { checkEarth } from './earth.ts';
import { maskNulls, type Nulls, nullsAmong } from './nulls.ts';

export interface Values {
  unit: Unit;
  /** Absent where the user vouches for the file. */
  nulls?: Nulls;
  /** The null markers in the sample. */
  markers: number[];
  /** From all over the volume, in SI units. */
  sample: Thumbnail;
}

/**
 * What a volume's values are, and whether they can be the earth, from a sample of all its cells, since a crop may fit two
 * units where the whole fits one. The crop decides only where the whole cannot.
 */
export async function examineValues(described: Described, quantity: Quantity, crop?: IndexBox): Promise<Values> {
  const { volume, name, layout, notes } = described;
  const evidence = { name, quantity, given: layout.units, declared: declaredUnit(volume, quantity) };
  const sample = await subsample(volume);
  const nulls = layout.checkLayout === false ? undefined : nullsAmong(sample.values, quantity);
  const markers = nulls ? maskNulls(sample.values, nulls) : [];
  let samples = sample.values;
  if (crop) {
    const trial = emptyNotes();
    chooseUnit({ ...evidence, samples }, trial);
    if (trial.problems.length > 0 || !samples.some((value) => value > 0))
      samples = (await subsample(volume, crop)).values;
  }
  const unit = chooseUnit({ ...evidence, samples }, notes);
  toSi(sample.values, unit);
  if (notes.problems.length === 0) await checkEarth(described, quantity, sample, unit);
  return { unit, nulls, markers, sample };
}
