/** The first line of a Matrix Market file (Boisvert, Pozo and Remington 1996). */
import { InputError } from '../../../engine/errors.ts';
import { quoted } from '../../common/notes.ts';

const CHOICES = {
  object: ['matrix', 'vector'],
  layout: ['coordinate', 'array'],
  field: ['real', 'double', 'integer', 'unsigned-integer', 'complex', 'pattern'],
  symmetry: ['general', 'symmetric', 'skew-symmetric', 'hermitian'],
} as const;

export type Banner = { [Key in keyof typeof CHOICES]: (typeof CHOICES)[Key][number] };

export const BANNER = /^\s*%%?\s*MatrixMarket\b/i;

export function parseBanner(line: string, name: string): Banner {
  if (!BANNER.test(line)) {
    throw new InputError(
      `${name} is no Matrix Market file. Its first line should be like "%%MatrixMarket matrix coordinate real general".`,
    );
  }
  const words = line.replace(BANNER, '').trim().toLowerCase().split(/\s+/);
  const entries = Object.entries(CHOICES).map(([key, choices], i): [string, string] => {
    const word = words[i] ?? (key === 'symmetry' ? 'general' : '');
    if (choices.some((choice) => choice === word)) return [key, word];
    throw new InputError(
      `The first line of ${name} gives its ${key} as ${quoted(word)}. Write one of: ${choices.join(', ')}.`,
    );
  });
  const banner = Object.fromEntries(entries) as Banner;
  if (banner.layout === 'array' && banner.field === 'pattern') {
    throw new InputError(
      `${name} calls itself an array and a pattern, which has no values. Write "coordinate" in its first line.`,
    );
  }
  return banner;
}
