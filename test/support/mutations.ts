import fc from 'fast-check';
import { InputError } from '../../engine/errors.ts';

const ABSURD_WORDS = [
  'ffffffff',
  '7fffffff',
  'ffffff7f',
  '80000000',
  '00000000',
  '00000001',
  '01000000',
  '0000ffff',
  '00ffff00',
];
const ABSURD_NUMBERS = ['0', '-1', '99999999999', '1e308', '4294967296', 'nan', '2.5', ''];
const MOST_CPU_SECONDS = 5;
const MOST_BYTES = 2 ** 28;

/** Seeded damage to a file: cuts, flipped bytes, and absurd numbers, mostly where the headers are. */
export function mutations(original: Buffer, count: number): [what: string, bytes: Buffer][] {
  const last = original.length - 1;
  const near = (from: number, length: number) =>
    fc.integer({ min: Math.min(last, Math.max(0, from)), max: Math.min(last, Math.max(0, from) + length) });
  const place = fc.oneof(near(0, 300), near(0, 1500), near(3200, 640), near(last - 1000, 1000), near(0, last));
  const patch = fc.tuple(
    place,
    fc.oneof(
      fc.constantFrom(...ABSURD_WORDS),
      fc.nat(255).map((byte) => byte.toString(16).padStart(2, '0')),
    ),
  );
  const damage = fc.oneof(
    place.map((at) => [`cut at ${at}`, original.subarray(0, at)]),
    {
      weight: 4,
      arbitrary: fc.array(patch, { minLength: 1, maxLength: 4 }).map((patches) => {
        const bytes = Buffer.from(original);
        for (const [at, hex] of patches) bytes.write(hex, hex.length > 2 ? at & ~1 : at, 'hex');
        return [`patched ${JSON.stringify(patches)}`, bytes];
      }),
    },
    fc.tuple(fc.nat(12), fc.constantFrom(...ABSURD_NUMBERS)).map(([which, number]) => {
      let seen = 0;
      const text = original.toString('latin1').replace(/\b\d+\b/g, (digits) => (seen++ === which ? number : digits));
      return [`number ${which} made ${number}`, Buffer.from(text, 'latin1')];
    }),
  );
  return fc.sample(fc.noBias(damage), { seed: original.length, numRuns: count });
}

/** "read" or "refused" if the work ends in good order and within the caps; otherwise what went wrong. */
export async function describeOutcome(work: () => Promise<unknown>) {
  const [cpu, peak] = [process.cpuUsage(), process.resourceUsage().maxRSS];
  const outcome = await work().then(
    () => 'read',
    (cause) =>
      cause instanceof InputError && !/\n|[^']undefined/.test(cause.message) && cause.message.length < 2000
        ? 'refused'
        : `crashed: ${cause?.stack ?? cause}`,
  );
  const { user, system } = process.cpuUsage(cpu);
  if (user + system > 1e6 * MOST_CPU_SECONDS) return `took ${(user + system) / 1e6} s of processor time`;
  const grown = 1024 * (process.resourceUsage().maxRSS - peak);
  return grown > MOST_BYTES ? `grew by ${grown} bytes` : outcome;
}
