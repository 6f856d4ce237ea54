import { expect, test } from 'vitest';
import { inAppTerms } from '../../../app/ui/common/wording.ts';

test.each([
  [
    'Source 0 at x = 5 m lies outside. Change boundaries.top.',
    'Source 1 at x = 5 m lies outside. Change the Top boundary.',
  ],
  ['solver.maxMemory allows 1 GiB.', '“Most memory” allows 1 GiB.'],
  ['receivers[1].line needs a count.', 'Entry 2 of the receivers (line) needs a count.'],
  ['Give domain.y to solve in 3D.', 'Turn on “Extrude along y” to solve in 3D.'],
])('%s is put in the terms on screen', (message, shown) => expect(inAppTerms(message)).toBe(shown));

test.each(['/data/model.vp is empty.', 'model.vp.bin is empty.', 'C:\\a\\shot 3\\b.sgy', 'Of "source 4.csv".', 'a.b'])(
  'the names in %s are left alone',
  (message) => expect(inAppTerms(message)).toBe(message),
);
