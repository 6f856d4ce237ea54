import { quoted } from '../common/notes.ts';
import { impliedUnit, lookAlikeNamed, otherThan, QUANTITY_NAMES, type Quantity, TRAITS } from '../common/quantities.ts';
import { unitNamed } from '../common/units.ts';
import type { Described, StoredVolume } from '../volume/stored-volume.ts';

/** The unit that a file gives its values: by their name, in a header, or as the only one that its words mention. */
export function declaredUnit({ label = '', units, said }: StoredVolume, quantity: Quantity): string | undefined {
  const mentioned = new Set(said?.units.flatMap((text) => unitNamed(quantity, text)?.name ?? []));
  return impliedUnit(quantity, label)?.name ?? units ?? (mentioned.size === 1 ? [...mentioned][0] : undefined);
}

function checkRms({ name, volume, layout, notes }: Described): void {
  if (!(volume.said?.isRms || /rms|vstack|vnmo/i.test(volume.label ?? '')) || layout.timeToDepth === 'rms') return;
  const finding = `${name} says that it holds RMS velocities, which are averages from the surface down`;
  if (layout.timeToDepth || layout.vertical || volume.said?.vertical === 'depth')
    notes.warnings.push(`${finding}, but they are read as interval velocities.`);
  else if (volume.vertical !== 'time')
    notes.problems.push(
      `${finding}. If they are in two-way time, give "timeToDepth": "rms"; to use them as they are, add "checkLayout": false.`,
    );
}

/** Holds what a file calls its values against what the job wants them for. */
export function checkContent(described: Described, quantity: Quantity): void {
  const { name, volume, layout, notes } = described;
  if (layout.checkLayout === false) return;
  const { words } = TRAITS[quantity];
  if (TRAITS[quantity].convertsTime) checkRms(described);
  // What the user picks by name is what they mean.
  if (layout.dataset !== undefined) return;
  const named = volume.label && otherThan(quantity, volume.label);
  const other = named || volume.said?.lookAlike;
  if (other) {
    notes.problems.push(
      `${name} holds ${other}, as ${named ? `the name ${quoted(volume.label ?? '')}` : 'its header'} says, and not ${words}. Give a file of ${words}, or add "checkLayout": false to use it all the same.`,
    );
    return;
  }
  const parts = name.toLowerCase().split(/[^a-z\d]+/);
  const hinted = parts.some((part) => TRAITS[quantity].ownName.test(part) && !/^vel/.test(part))
    ? undefined
    : parts
        .filter((part) => /^(v|q|sh)/.test(part))
        .map(lookAlikeNamed)
        .find(Boolean);
  if (hinted)
    notes.warnings.push(
      `${name} is read as ${words}, but its name suggests ${hinted}. "checkLayout": false confirms it.`,
    );
  const unit = volume.units ?? '';
  const owner = QUANTITY_NAMES.find((each) => (unitNamed(each, unit)?.name ?? '1') !== '1');
  if (owner && !unitNamed(quantity, unit) && layout.units === undefined)
    notes.warnings.push(
      `${name} is read as ${words}, but it is in ${quoted(unit)}, a unit of ${TRAITS[owner].words}. "units" overrules it.`,
    );
}
